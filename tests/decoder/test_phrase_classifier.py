import math
from random import Random

import numpy as np
import pytest
from scipy.special import log_softmax
from vowpalwabbit import Workspace

from rerank import _native
from rerank.decoder import AlignedCorpus, PhraseTemplates, train_phrase_classifier
from rerank.decoder.phrase_classifier import VW_OPTIONS, format_examples
from rerank.decoder.untuned import untuned_decoder
from rerank.lm import WordClasses


def pairs_of(size, seed):
    """The verb depends on a word that is two away, so outside a phrase of one."""
    random = Random(seed)
    rows = [(random.choice(["he", "they"]), random.choice("xyz")) for _ in range(size)]
    return [(f"{s} {w} go", f"{s} {w} go{'es' * (s == 'he')}") for s, w in rows]


@pytest.fixture(scope="module")
def corpus():
    return AlignedCorpus(pairs_of(400, 0))


@pytest.fixture(scope="module")
def table(corpus):
    return corpus.phrase_table(max_length=1)


def test_the_decoders_feature_is_vowpal_wabbits_own_prediction(corpus, table, tmp_path):
    templates = PhraseTemplates(WordClasses.from_tags({"he": "P", "they": "P", "go": "V"}))
    (tmp_path / "train").write_text("".join(format_examples(corpus, range(400), templates)))
    asked = AlignedCorpus([("he y go", "he y goes")])
    examples = _native.PhraseExamples(asked._native, table._native)
    (tmp_path / "test").write_text(examples.format([0], templates.native(), 1))
    learning = f"-d {tmp_path}/train -c --passes 2 --holdout_off -f {tmp_path}/model"
    Workspace(arg_list=[*VW_OPTIONS, *learning.split()]).finish()
    Workspace(f"--quiet -t -i {tmp_path}/model -d {tmp_path}/test -r {tmp_path}/raw").finish()
    costs = [float(line.split(":")[1]) for line in (tmp_path / "raw").read_text().split()[1:]]
    likeliest = sorted(table.options("go").items(), key=lambda option: -option[1][2])
    scores = [math.log(5) * (t == "go") - c for (t, _), c in zip(likeliest, costs, strict=True)]

    classifier = train_phrase_classifier(corpus, range(400), templates)
    [nbest] = untuned_decoder(table, {}, classifier=classifier).nbest(["he y go"])
    found = {h.text.split()[-1]: h.features["vw"] for h in nbest.hypotheses}
    assert [found[text] for text, _ in likeliest] == pytest.approx(log_softmax(scores), abs=1e-3)
    assert found["goes"] > found["go"]


def test_context_outside_the_phrase_is_learnt(corpus, table):
    classifier = train_phrase_classifier(corpus, range(400), PhraseTemplates(edits=False))
    test = pairs_of(30, 1)
    accuracy, score = classifier.judge(AlignedCorpus(test), table)
    assert (accuracy, score.score, score.gold) == (100, 100, sum(a != b for a, b in test))


def test_the_features_of_the_thesis_example_are_as_many():
    pair = ("Then a new problem comes out .", "Then a new problems comes out .")
    aligned = AlignedCorpus([pair, (pair[0], pair[0])])
    examples = _native.PhraseExamples(aligned._native, aligned.phrase_table(max_length=2)._native)
    text = examples.format([0], PhraseTemplates().native(), 1)
    shared, *options = text.split("\n\n")[0].splitlines()
    # For "new problem": itself, 2 words, 6 in the window, and 3 + 4 + 5 n-grams.
    assert len(shared.split()[2:]) == 21
    # The target and 4 counts, and the right option's substitution.
    assert sorted((line[2], len(line.split()[2:])) for line in options) == [("0", 6), ("1", 5)]


def test_a_corpus_with_no_choices_gives_a_classifier_with_no_opinion():
    corpus = AlignedCorpus([("a b", "a b"), ("b a", "b a")])
    assert not np.any(train_phrase_classifier(corpus, range(2), PhraseTemplates()).weights)
