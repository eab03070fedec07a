from itertools import product
from random import Random

import numpy as np
import pytest
from scipy.special import logsumexp

from rerank import RerankError
from rerank.decoder import PhraseTable
from rerank.decoder.joint_model import JointModel, train_joint_model
from rerank.decoder.untuned import untuned_decoder
from rerank.lm import train_language_model

WORDS, EDITS = ["a", "b", "c"], ["+c", ">b"]
KEEP, SUBSTITUTE, DELETE, INSERT = range(4)
# Each option's steps: the output, the word written, and how far past the phrase's start it is.
OPTIONS = {
    "a": {
        "a": [(KEEP, "a", 0)],
        "b": [(5, "b", 0)],
        "z": [(SUBSTITUTE, "z", 0)],
        "c a": [(4, "c", 0), (KEEP, "a", 0)],
        "a b": [(KEEP, "a", 0), (INSERT, "b", 1)],
    },
    "q": {"q": [(KEEP, "q", 0)]},
    "b q": {"q": [(DELETE, None, 0), (KEEP, "q", 1)]},
    "b": {"b": [(KEEP, "b", 0)]},
}


def scores(model, history, source, at):
    def number(word):
        return 0 if word is None else model.words.index(word) + 2 if word in model.words else 1

    layers, padded = model.layers, [None] * 4 + source + [None] * 5
    rows = [number(word) for word in ([None] * 4 + history)[:-5:-1]]
    rows += [len(model.words) + 2 + number(word) for word in padded[at : at + 9]]
    units = layers["embeddings"][rows].ravel() @ layers["hidden"] + layers["hidden_bias"]
    return layers["output"] @ units.clip(0) + layers["output_bias"]


def derivations(source, start=0):
    if start == len(source):
        yield []
    for size in (1, 2)[: len(source) - start]:
        options = OPTIONS.get(" ".join(source[start : start + size]), {}).values()
        for steps, rest in product(options, list(derivations(source, start + size))):
            yield [(output, word, start + at) for output, word, at in steps] + rest


def random_layers(seed):
    shapes = {"embeddings": (10, 3), "hidden": (39, 16), "hidden_bias": 16, "output": (6, 16)}
    random = np.random.default_rng(seed)
    shapes["output_bias"] = 6
    return {name: random.normal(0, 0.5, shape).astype(np.float32) for name, shape in shapes.items()}


@pytest.mark.parametrize("seed", range(3))
def test_the_search_finds_what_brute_force_does_with_numpy(write, seed):
    model = JointModel(WORDS, EDITS, random_layers(seed))
    lines = "".join(f"{s} ||| {t} ||| 1 1 1 1\n" for s, own in OPTIONS.items() for t in own)
    table = PhraseTable.from_moses(write("table", lines))
    decoder = untuned_decoder(table, {"lm": train_language_model(["a b"])}, (), joint_model=model)
    decoder = decoder.with_weights(name == "nnjm" for name in decoder.weights)
    source, expected = ["a", "b", "q", "a", "q", "q", "a"], {}
    for steps in derivations(source):
        history, total = [], 0
        for output, word, at in [*steps, (KEEP, None, len(source))]:
            total += scores(model, history, source, at)[output]
            history += [word] if word else []
        expected[" ".join(history)] = max(total, expected.get(" ".join(history), -np.inf))
    [nbest] = decoder.nbest([" ".join(source)], 1000, beam=0)
    assert {h.text: h.features["nnjm"] for h in nbest.hypotheses} == pytest.approx(
        expected, abs=1e-3
    )
    assert [h.score for h in nbest.hypotheses] == pytest.approx(
        sorted(expected.values(), reverse=True), abs=1e-3
    )


def test_training_learns_from_a_far_source_word_and_needs_no_normalising():
    random = Random(0)
    rows = [(random.choice("ab"), " ".join(random.choices("xy", k=3))) for _ in range(200)]
    pairs = [(f"go {mid} {key}", f"go{'es' * (key == 'a')} {mid} {key}") for key, mid in rows]
    model = train_joint_model(pairs)
    assert model.edits == [">goes"]
    for key, right in [("a", 4), ("b", KEEP)]:
        found = scores(model, [], ["go", "x", "y", "x", key], 0)
        assert found[right] - logsumexp(found) > np.log(0.9)
        assert abs(logsumexp(found)) < 0.3


def test_layers_that_do_not_fit_are_refused():
    with pytest.raises(RerankError, match="do not fit"):
        JointModel(WORDS, [*EDITS, "+a"], random_layers(0))
