"""GREEN (Koyama et al. 2024): an F-score of the n-grams that are kept, deleted and inserted."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from rerank.errors import InputError
from rerank.metrics.metric import Matrix, Metric, Statistics
from rerank.metrics.ngrams import Ngrams, character_ngrams, word_ngrams
from rerank.text import AnnotatedSentence


class GreenScore(NamedTuple):
    """Scores in percent. Precision and recall are geometric means over the lengths of n-gram."""

    score: float
    precision: float
    recall: float


@dataclass(frozen=True, kw_only=True)
class Green(Metric):
    """Each sentence is scored against the reference that suits it best on its own."""

    name = "green"
    label = "GREEN"
    beta: float = 2.0
    _ngrams = staticmethod(word_ngrams)

    def __post_init__(self) -> None:
        if not 0 <= self.beta < math.inf:
            raise InputError("beta must be a finite number from 0 up")

    def _settings(self) -> dict[str, object]:
        return {"beta": f"{self.beta:g}"}

    def statistics(
        self, sentence: AnnotatedSentence, hypotheses: Sequence[str]
    ) -> list[Statistics]:
        """Count true positives, false positives and false negatives, for each length of n-gram."""
        source, *references = map(self._ngrams, [sentence.source, *sentence.references()])
        return [
            max(
                (_count(source, hypothesis, reference) for reference in references or [source]),
                key=lambda row: self.summarize(row).score,
            )
            for hypothesis in map(self._ngrams, hypotheses)
        ]

    def summarize(self, total: Statistics) -> GreenScore:
        right = total[0::3]
        precision, recall = (
            math.prod(a / (a + b) if a + b else 1 for a, b in zip(right, wrong, strict=True))
            ** (1 / len(right))
            for wrong in (total[1::3], total[2::3])
        )
        divisor = self.beta**2 * precision + recall
        score = (1 + self.beta**2) * precision * recall / divisor if divisor else 0.0
        return GreenScore(100 * score, 100 * precision, 100 * recall)

    def evaluate(self, totals: Matrix) -> Matrix:
        import numpy as np

        right = totals[:, 0::3]
        precision, recall = (
            np.divide(right, total, out=np.ones(right.shape), where=total > 0).prod(1)
            ** (1 / right.shape[1])
            for total in (right + totals[:, 1::3], right + totals[:, 2::3])
        )
        divisor = np.maximum(self.beta**2 * precision + recall, 1e-300)
        scores: Matrix = 100 * (1 + self.beta**2) * precision * recall / divisor
        return scores


class CharacterGreen(Green):
    """GREEN over runs of up to six characters."""

    name = "green-char"
    label = "character GREEN"
    _ngrams = staticmethod(character_ngrams)


def _count(*sentences: Ngrams) -> list[float]:
    row: list[float] = []
    for source, hypothesis, reference in zip(*sentences, strict=True):
        right = excess = lacking = 0
        for ngram in {*source, *hypothesis, *reference}:
            src, hyp, ref = source.get(ngram, 0), hypothesis.get(ngram, 0), reference.get(ngram, 0)
            right += min(src, hyp, ref) + max(src - max(hyp, ref), 0) + max(min(hyp, ref) - src, 0)
            excess += max(min(src, ref) - hyp, 0) + max(hyp - max(src, ref), 0)
            lacking += max(min(src, hyp) - ref, 0) + max(ref - max(src, hyp), 0)
        row += [right, excess, lacking]
    return row
