import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from random import Random

import pytest
from random_text import sentence
from rapidfuzz.distance import Levenshtein

from rerank.decoder import Decoder, PhraseTable
from rerank.lm import train_language_model

WORDS = list("abcd")
COLUMNS = ["t0", "t1", "words", "phrases", "deleted", "inserted", "substituted", "one", "two"]


def random_decoder(random, write):
    pairs = {
        (sentence(random, WORDS, 3, 1), sentence(random, WORDS, 3)): (
            random.random(),
            random.random(),
        )
        for _ in range(25)
    }
    lines = [f"{source} ||| {target} ||| {p} {q}\n" for (source, target), (p, q) in pairs.items()]
    models = {
        name: train_language_model([sentence(random, WORDS, 6, 1) for _ in range(20)], order=order)
        for name, order in [("one", 2), ("two", 4)]
    }
    weights = {name: random.uniform(-0.3, 1) for name in COLUMNS}
    decoder = Decoder(
        table=PhraseTable.from_moses(write("table", "".join(lines)), scores=2),
        language_models=models,
        arc_features=["word-penalty", "phrase-penalty", "edit-counts"],
        weights=weights,
    )
    return decoder, pairs


def operations(source, target):
    """The least (distance, gaps), with its deletions, insertions and substitutions."""
    if not source or not target:
        gaps = len(source) + len(target)
        return gaps, gaps, len(source), len(target), 0
    differs = source[0] != target[0]
    steps = [
        ((1, 1), (differs, 0, 0, 0, differs)),
        ((1, 0), (1, 1, 1, 0, 0)),
        ((0, 1), (1, 1, 0, 1, 0)),
    ]
    return min(
        tuple(map(sum, zip(cost, operations(source[i:], target[j:]), strict=True)))
        for (i, j), cost in steps
    )


def derivations(tokens, pairs):
    """Every way to cover the tokens, as target words and the sums of the arcs' features."""
    if not tokens:
        yield [], [0] * 7
        return
    options = [(s.split(), t.split(), scores) for (s, t), scores in pairs.items()]
    options = [option for option in options if option[0] == tokens[: len(option[0])]]
    if not any(len(source) == 1 for source, _, _ in options):
        options.append((tokens[:1], tokens[:1], (1, 1)))
    for source, target, scores in options:
        row = [*map(math.log, scores), -len(target), 1, *operations(source, target)[2:]]
        for words, rest in derivations(tokens[len(source) :], pairs):
            yield target + words, [a + b for a, b in zip(row, rest, strict=True)]


def brute_force(decoder, pairs, source):
    best = {}
    for words, row in derivations(source.split(), pairs):
        text = " ".join(words)
        row = row + [model.score([text])[0] for model in decoder.language_models.values()]
        score = sum(w * value for w, value in zip(decoder.weights.values(), row, strict=True))
        best[text] = max(best.get(text, -math.inf), score)
    return best


@pytest.mark.parametrize("seed", range(25))
def test_lists_are_those_of_brute_force(write, seed):
    random = Random(seed)
    decoder, pairs = random_decoder(random, write)
    sources = [sentence(random, [*WORDS, *WORDS, "new"], 5) for _ in range(6)]
    for source, nbest in zip(sources, decoder.nbest(sources, 10, beam=0), strict=True):
        best = brute_force(decoder, pairs, source)
        scores = [hypothesis.score for hypothesis in nbest.hypotheses]
        assert scores == pytest.approx(sorted(best.values(), reverse=True)[:10], abs=1e-4)
        assert scores == pytest.approx([best[h.text] for h in nbest.hypotheses], abs=1e-4)
        for hypothesis in nbest.hypotheses:
            weighted = sum(decoder.weights[name] * v for name, v in hypothesis.features.items())
            assert weighted == pytest.approx(hypothesis.score, abs=1e-4)


@pytest.mark.parametrize("seed", range(25))
def test_the_narrowest_beam_still_gives_k_distinct_sentences(write, seed):
    random = Random(seed)
    decoder, pairs = random_decoder(random, write)
    sources = [sentence(random, WORDS, 5) for _ in range(6)]
    for k in (1, 3, 10):
        for source, nbest in zip(sources, decoder.nbest(sources, k, beam=1), strict=True):
            possible = brute_force(decoder, pairs, source).keys()
            texts = {hypothesis.text for hypothesis in nbest.hypotheses}
            assert len(texts) == len(nbest.hypotheses) == min(k, len(possible))
            assert texts <= possible


def test_threads_change_nothing(write):
    random = Random(0)
    decoder = replace(random_decoder(random, write)[0], table_limit=2)
    sources = [sentence(random, WORDS, 20) for _ in range(300)]
    with ThreadPoolExecutor(3) as pool:
        runs = list(pool.map(lambda jobs: list(decoder.nbest(sources, jobs=jobs)), [1, 2, 5]))
    assert runs[0] == runs[1] == runs[2]


def test_the_longest_sentence_decodes(write):
    decoder, _ = random_decoder(Random(0), write)
    [nbest] = decoder.nbest(["a b c d " * 500], 10)
    assert len({hypothesis.text for hypothesis in nbest.hypotheses}) == 10


@pytest.mark.parametrize(("keep_copies", "expected"), [(True, ["b", "a"]), (False, ["b", "c"])])
def test_the_table_limit_spares_the_copy(write, keep_copies, expected):
    path = write("table", "a ||| a ||| 0.1\na ||| b ||| 0.6\na ||| c ||| 0.3\n")
    decoder = Decoder(
        table=PhraseTable.from_moses(path, scores=1),
        language_models={},
        arc_features=[],
        weights={"p": 1},
        table_limit=2,
        keep_copies=keep_copies,
    )
    assert decoder.decode(["a"], 10).texts == [expected]


@pytest.mark.parametrize(
    ("source", "target"),
    [("recieve", "receive"), ("the café is", "the coffee is"), ("a lot", "alot"), ("to go", "go")],
)
def test_character_distance_is_levenshteins_without_spaces(write, source, target):
    decoder = Decoder(
        table=PhraseTable.from_moses(write("table", f"{source} ||| {target} ||| 1\n"), scores=1),
        language_models={},
        arc_features=["character-distance"],
        weights={"p": 1, "distance": 1},
    )
    expected = Levenshtein.distance(source.replace(" ", ""), target.replace(" ", ""))
    assert next(decoder.nbest([source])).hypotheses[0][:2] == (target, expected)
