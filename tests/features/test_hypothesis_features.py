import math
from collections import Counter
from random import Random
from types import SimpleNamespace

import kenlm
import numpy as np
import pytest
from random_text import sentence

from rerank import InputError
from rerank.decoder import AlignedCorpus
from rerank.features import Batch, Resources, hypothesis_features
from rerank.lm import train_language_model
from rerank.nbest import Hypothesis, NBest

NBEST = NBest(
    "he go school",
    (Hypothesis("he goes to school .", -1.0, {"tm": 7}), Hypothesis("he goes", -1.5, {"tm": 5})),
)


def features(lists, *families, **resources):
    return hypothesis_features(Batch(lists, add_source=True), families, Resources(**resources))


def random_lists(random, words):
    texts = [
        [sentence(random, words, 8, 1) for _ in range(random.randint(1, 6))] for _ in range(20)
    ]
    return [NBest(some[0], tuple(map(Hypothesis, some))) for some in texts]


def test_features_as_worked_on_paper():
    families = [
        "rank",
        "margin",
        "decoder",
        "source",
        "length",
        "edits",
        "agreement",
        "edit-scores",
    ]
    scorer = SimpleNamespace(log_odds=lambda batch: np.array([2.0, 0, -1, -4]))
    columns = features([NBEST], *families, list_features=["tm"], edit_scores=scorer)
    expected = {
        "rank": [1, 2, 0],
        "rank:inverse": [1, 0.5, 0],
        "margin": [0, -0.5, -0.5],
        "decoder:tm": [0, -2, 0],
        "source:added": [0, 0, 1],
        "length:source": [5 / 3, 2 / 3, 1],
        "length:best": [1, 2 / 5, 3 / 5],
        "length:longest": [1, 2 / 5, 3 / 5],
        "length:shortest": [5 / 2, 1, 3 / 2],
        "edits": [3, 2, 0],
        "edits:M": [2, 0, 0],
        "edits:PUNCT": [1, 0, 0],
        "agreement:votes": [2, 1.5, 0],
        "agreement:votes-missed": [0.5, 1, 2.5],
        "edit-scores:mean": [1 / 3, -1, 0],
        "edit-scores:least": [-1, -4, 0],
    }
    for name, values in expected.items():
        assert columns[name] == pytest.approx(values), name


def test_the_source_is_added_only_where_it_is_absent():
    present = NBest("a", (Hypothesis("b"), Hypothesis("a")))
    columns = features([present, NBest("c", ())], "source")
    assert (columns["source"].tolist(), columns["source:added"].tolist()) == ([0, 1, 1], [0, 0, 1])


@pytest.mark.parametrize("order", range(2, 7))
def test_adaptive_models_follow_the_papers_equations(order):
    lists, expected = random_lists(Random(order), list("ab")), []
    for nbest in lists:
        padded = [["<s>"] * (order - 1) + [*h.text.split(), "</s>"] for h in nbest.hypotheses]
        ngrams = [
            [tuple(words[at : at + order]) for at in range(len(words) - order + 1)]
            for words in padded
        ]
        counts = Counter(key for own in ngrams for ngram in own for key in (ngram, ngram[:-1]))
        expected += [np.mean([math.log(counts[n] / counts[n[:-1]]) for n in own]) for own in ngrams]
    assert features(lists, "adaptive")[f"adaptive:{order}"] == pytest.approx(expected)


def test_language_model_summaries_agree_with_kenlm(tmp_path):
    random = Random(0)
    model = train_language_model([sentence(random, list("abc"), 9, 1) for _ in range(80)], order=3)
    model.save_arpa(tmp_path / "arpa")
    theirs, lists = kenlm.Model(str(tmp_path / "arpa")), random_lists(random, list("abcd"))
    words = [[10**s for s, _, _ in theirs.full_scores(h.text)] for n in lists for h in n.hypotheses]
    columns = features(lists, "fluency", language_models={"lm": model})
    summaries = {"total": np.prod, "mean": np.mean, "least": min, "greatest": max}
    summaries["geometric-mean"] = lambda values: np.prod(values) ** (1 / len(values))
    for name, summary in summaries.items():
        assert columns[f"lm:{name}"] == pytest.approx(np.log([summary(w) for w in words]), abs=1e-4)


def test_lexicon_scores_follow_the_papers_equations():
    random, words = Random(0), list("abcde")
    pairs = [(sentence(random, words, 6, 1), sentence(random, words, 6, 1)) for _ in range(12)]
    aligned, links = AlignedCorpus(pairs), Counter()
    for number, (source, target) in enumerate((s.split(), t.split()) for s, t in pairs):
        own = aligned.links(number)
        links.update((source[i], target[j]) for i, j in own)
        links.update((word, None) for i, word in enumerate(source) if all(i != a for a, _ in own))
        links.update((None, word) for j, word in enumerate(target) if all(j != b for _, b in own))

    def probability(word, given, side):
        total = sum(count for pair, count in links.items() if pair[side] == given)
        return links[(word, given) if side else (given, word)] / total if total else word == given

    lists = random_lists(random, [*words, "new"])
    columns = features(lists, "lexicon", lexicon=aligned.lexicon())
    rows = [(n.source.split(), h.text.split()) for n in lists for h in n.hypotheses]
    for side, direction in enumerate(["direct", "inverse"]):
        for name, summary in [("sum", np.mean), ("max", max)]:
            expected = [
                np.mean(
                    [
                        math.log(
                            max(
                                summary([probability(w, g, side) for g in [None, *row[side]]]), 1e-7
                            )
                        )
                        for w in row[1 - side]
                    ]
                )
                for row in rows
            ]
            assert columns[f"lexicon:{direction}-{name}"] == pytest.approx(expected, abs=1e-5)


def test_users_functions_and_a_neural_model_plug_in():
    functions = {
        "letters": lambda nbest: [len(h.text) for h in nbest.hypotheses],
        "both": lambda nbest: {"a": [1, 2, 3], "b": np.zeros(3)},
    }
    neural = SimpleNamespace(score=lambda texts: -np.arange(len(texts)) * 12.0)
    columns = features([NBEST], "own", "neural", functions=functions, neural=neural)
    assert {name: values.tolist() for name, values in columns.items()} == {
        "own:letters": [19, 7, 12],
        "own:both:a": [1, 2, 3],
        "own:both:b": [0, 0, 0],
        "neural:total": [0, -12, -24],
        "neural:geometric-mean": [0, -4, -6],
    }


@pytest.mark.parametrize("result", [[1], 3, ["a"] * 3, [1, 2, math.nan], {}, None])
def test_a_function_that_gives_something_else_is_named(result):
    with pytest.raises(
        InputError, match="function mine must give a finite number for each of the 3"
    ):
        features([NBEST], "own", functions={"mine": lambda nbest: result})
