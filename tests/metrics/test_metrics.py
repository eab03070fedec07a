"""What holds for every metric, and the two that come from libraries."""

import sys
from random import Random

import numpy as np
import pytest
import sacrebleu
from random_text import sentence

from rerank import RerankError
from rerank.metrics import M2, Bleu, Errant, Gleu, IMeasure, Meteor
from rerank.text import AnnotatedSentence, read_corpus, read_sentences


@pytest.fixture(params=[M2, IMeasure, Gleu, Errant, Bleu, Meteor])
def metric(request):
    if request.param is Errant:
        return Errant(spacy_model=str(request.getfixturevalue("spacy_model")))
    return request.param()


@pytest.fixture
def scored(examples):
    return list(read_sentences(examples / "systems/a.txt")), list(
        read_corpus(examples / "test.tsv")
    )


def test_with_one_reference_the_score_is_that_of_the_summed_statistics(metric, scored):
    total = np.sum(
        [metric.statistics(s, [text])[0] for text, s in zip(*scored, strict=True)], axis=0
    )
    assert metric.evaluate(np.array([total], float))[0] == pytest.approx(
        metric.score(*scored).score
    )


@pytest.mark.parametrize("kind", [M2, IMeasure, Gleu, Bleu])
def test_scoring_many_totals_at_once_agrees_with_one_at_a_time(kind):
    metric, random = kind(), Random(0)
    rows = []
    for _ in range(300):
        source, reference, text = (sentence(random, list("abc"), 7) for _ in range(3))
        gold = AnnotatedSentence.from_references(source, [random.choice([source, reference])])
        rows += metric.statistics(gold, [text, source, reference])
    expected = [metric.summarize(row).score for row in rows]
    assert metric.evaluate(np.array(rows, float)) == pytest.approx(expected)


def test_sentence_scores_rank_better_corrections_higher(metric):
    texts = [
        f"We {verb} in the old {noun} all day ."
        for verb, noun in [("were", "garden"), ("were", "gardin"), ("was", "gardin")]
    ]
    best, half, none = metric.sentence_scores(
        AnnotatedSentence.from_references(texts[2], texts[:1]), texts
    )
    assert best > half > none


def test_bleu_is_sacrebleus_corpus_score(scored, examples):
    texts, gold = scored
    references = [[s.reference(0) for s in gold], list(read_sentences(examples / "systems/b.txt"))]
    both = [
        AnnotatedSentence.from_references(s.source, r)
        for s, *r in zip(gold, *references, strict=True)
    ]
    expected = sacrebleu.corpus_bleu(texts, references, tokenize="none", force=True).score
    assert Bleu().score(texts, both).score == pytest.approx(expected)


def test_meteor_as_worked_on_paper():
    # Three of three words match, one by its stem, against four; in one chunk.
    mean = 1 * 0.75 / (0.9 * 1 + 0.1 * 0.75)
    gold = AnnotatedSentence.from_references("x", ["the cat walked home"])
    expected = 100 * mean * (1 - 0.5 * (1 / 3) ** 3)
    assert Meteor().score(["the cat walks"], [gold]).score == pytest.approx(expected)


def test_a_missing_extra_names_the_install_command(monkeypatch):
    monkeypatch.setitem(sys.modules, "sacrebleu", None)
    with pytest.raises(RerankError, match=r"pip install 'rerank-gec\[bleu\]'"):
        Bleu()
