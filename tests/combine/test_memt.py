import random
from dataclasses import replace
from itertools import pairwise, product

import pytest
from choosing import choose
from made_up_systems import make_systems
from random_text import mutated, sentence

from rerank import InputError
from rerank.combine import Combination, Outputs, fit_combiner
from rerank.combine.memt.method import ByMemt
from rerank.combine.memt.search import Memt, searchable_model
from rerank.lm import train_language_model
from rerank.lm.kenlm import KenLanguageModel
from rerank.metrics import M2
from rerank.nbest import Hypothesis, NBest
from rerank.nbest.outputs import ranks_as_systems
from rerank.pipeline.loop import correct_lists


def outputs(*texts):
    return Outputs(None, dict(zip("abcdefg", texts, strict=False)))


def best(*texts, **options):
    return choose("combine", outputs(*texts), method="memt", **options).text


def test_it_switches_between_outputs_with_no_source():
    assert best("He goes school", "He go to school", "he goes to school") == "He goes to school"


def test_features_of_a_case_worked_on_paper():
    row = outputs("a b c", "a x c d")
    found = {
        h.text: h.features for h in choose("combine", row, method="memt", nbest=100).hypotheses
    }
    assert found.keys() == {"a b c", "a x c", "a b c d", "a x c d"}
    # With the end: a has "a b c </s>", and the bigrams "<s> a", "a b" and "b c".
    assert found["a b c d"] == {
        "a:unigrams": 4,
        "a:bigrams": 3,
        "b:unigrams": 4,
        "b:bigrams": 3,
        "length": 5,
    }


def test_lists_match_enumeration_where_outputs_differ_only_by_substitution():
    chance = random.Random(0)
    for _ in range(50):
        columns = [[f"{letter * 3}{chance.randrange(2)}" for _ in "abc"] for letter in "wxyz"]
        texts = [[column[at] for column in columns] for at in range(3)]
        model = train_language_model([" ".join(words) for words in texts], order=3)
        support = {name: (chance.uniform(-1, 1), chance.uniform(-1, 1)) for name in "abc"}
        memt = Memt(support=support, length=0.3, lm=0.2, language_model=model, beam=0)
        expected = {}
        for words in product(*map(set, columns)):
            score = 0.3 * 5 + 0.2 * model.score([" ".join(words)])[0]
            for own, (unigram, bigram) in zip(texts, support.values(), strict=True):
                same = [True, *(a == b for a, b in zip(own, words, strict=True)), True]
                score += unigram * sum(same[1:]) + bigram * sum(map(all, pairwise(same)))
            expected[" ".join(words)] = score
        found = memt.nbest(outputs(*map(" ".join, texts)).with_source(), 100).hypotheses
        assert {h.text: h.score for h in found} == pytest.approx(expected)
        assert [h.score for h in found] == pytest.approx(sorted(expected.values(), reverse=True))


def test_any_output_can_be_reached_and_scores_are_those_of_the_features():
    chance = random.Random(1)
    for _ in range(200):
        source = sentence(chance, "abcd", shortest=1)
        row = outputs(*(mutated(chance, source, "abcd") or source for _ in range(4)))
        row = row.with_source()
        for name, text in row.top().outputs.items():
            support = {other: (1.0, 1.0) if other == name else (0.0, 0.0) for other in row.names}
            method = ByMemt(trained=Memt(support=support, length=-0.5, beam=0))
            assert [c.text for c in correct_lists(method, [row])] == [text]
        memt = Memt.untuned(dict.fromkeys(row.names, 1.0))
        texts, scores, features = memt.search(row, 20)
        assert len(set(texts)) == len(texts)
        assert scores == pytest.approx(features @ memt.vector)
        assert scores[0] == pytest.approx(replace(memt, beam=0).search(row, 1)[1][0])


def test_ties_go_to_the_first_system_unless_a_language_model_or_weights_say_otherwise(tmp_path):
    texts = ("we goes home", "we go home")
    assert best(*texts) == "we goes home"
    assert best(*texts, weights={"b": 2}) == "we go home"
    train_language_model(["we go home"] * 3).save(tmp_path / "lm")
    assert best(*texts, native=tmp_path / "lm") == "we go home"


def test_a_beam_keeps_its_best_and_samples_vote():
    nbest = NBest("a b c", tuple(map(Hypothesis, ["x b c", "a b y", "a z y"])))
    rows = [ranks_as_systems(nbest), ranks_as_systems(nbest.replace(sampled=True))]
    assert [c.text for c in Combination(method="memt").correct(rows)] == ["x b c", "a b y"]


def test_too_many_inputs_are_refused():
    row = Outputs("a", {str(n): "a" for n in range(65)})
    with pytest.raises(InputError, match="64"):
        choose("combine", row, method="memt")


def test_tuning_finds_the_system_to_trust():
    qualities = {"wild": (0.5, 0.5), "wilder": (0.5, 0.6), "good": (0.95, 0.02)}
    found = fit_combiner(*make_systems(200, qualities), method="memt")
    rows, gold = make_systems(200, qualities, seed=1)
    tuned, untuned = (
        M2().score([c.text for c in Combination(method="memt", combiner=c).correct(rows)], gold)
        for c in (found.combiner, None)
    )
    assert tuned.score > 90 > 70 > untuned.score


def test_a_language_model_that_the_search_cannot_use_is_refused():
    binary = KenLanguageModel.__new__(KenLanguageModel)
    with pytest.raises(InputError, match="cannot search with a KenLM binary"):
        searchable_model({"native": binary})
    with pytest.raises(InputError, match="takes one language model"):
        searchable_model({"native": binary, "native2": binary})
