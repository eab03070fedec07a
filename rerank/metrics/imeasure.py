"""The I-measure of Felice and Briscoe (2015): how much better a system leaves text than it was."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple, cast

from rerank import _native
from rerank.metrics import error_groups
from rerank.metrics.error_groups import Choice
from rerank.metrics.metric import Matrix, Metric, Statistics, warn_bounded
from rerank.text import AnnotatedSentence

_WEIGHT = 2
_MOST_REFERENCES = 4096
_MAX_CELLS = 20_000_000
"""The limit on pairwise tables' cells for one hypothesis. They are a long sentence's main cost."""


class IScore(NamedTuple):
    """The score, from -100 to 100, and the accuracies are in percent. The rest count columns."""

    score: float
    weighted_accuracy: float
    baseline_accuracy: float
    tp: int
    tn: int
    fp: int
    fn: int
    fpn: int


@dataclass(frozen=True, kw_only=True)
class IMeasure(Metric):
    """With `mixed`, a reference may take each error's correction from a different annotator.

    Each sentence takes the reference that gives the best weighted accuracy of correction, also for
    `detection`. Statistics are TP, TN, FP, FN and FPN, and then the same for the unchanged source.
    """

    name = "imeasure"
    mixed: bool = True
    detection: bool = False

    @property
    def label(self) -> str:
        return "I detection" if self.detection else "I"

    def _settings(self) -> dict[str, object]:
        aspect = "detection" if self.detection else "correction"
        return {"aspect": aspect, "mixed": "yes" if self.mixed else "no", "w": _WEIGHT}

    def statistics(
        self, sentence: AnnotatedSentence, hypotheses: Sequence[str]
    ) -> list[Statistics]:
        errors = error_groups.group_errors(sentence)
        unmixed = error_groups.choices_by_annotator(sentence, errors)
        options = list(map(error_groups.choices, errors))
        rows = []
        for hypothesis in hypotheses:
            search = _Search(sentence, hypothesis)
            row = search.mix(options, unmixed) if self.mixed else search.best(unmixed)[0]
            rows.append(_for_detection(row) if self.detection else row)
        return rows

    def summarize(self, total: Statistics) -> IScore:
        system, baseline = _accuracy(total[:5], _WEIGHT), _accuracy(total[5:], _WEIGHT)
        improvement = 100 * _improvement(system, baseline)
        return IScore(improvement, 100 * system, 100 * baseline, *map(round, total[:5]))

    def evaluate(self, totals: Matrix) -> Matrix:
        import numpy as np

        tp, tn, fp, fn, fpn = totals.reshape(-1, 2, 5).T
        columns = _WEIGHT * (tp + fp) + tn + fn - (_WEIGHT + 1) * fpn / 2
        system, baseline = np.divide(
            _WEIGHT * tp + tn, columns, np.ones_like(tp), where=columns != 0
        )
        room = np.where(system > baseline, 1 - baseline, baseline)
        change = np.divide(system - baseline, room, 1.0 * (system == 1), where=system != baseline)
        return cast(Matrix, 100 * change)


class _Search:
    """A search for the reference that suits one hypothesis best."""

    def __init__(self, sentence: AnnotatedSentence, hypothesis: str) -> None:
        self._sentence = sentence
        self._hypothesis = hypothesis
        cells = (max(sentence.source.count(" "), hypothesis.count(" ")) + 2) ** 2
        self._budget = min(_MOST_REFERENCES, max(4, _MAX_CELLS // cells))

    def best(self, candidates: Sequence[Sequence[Choice]]) -> tuple[Statistics, Sequence[Choice]]:
        source = self._sentence.source
        texts = [error_groups.reference(source, chosen) for chosen in candidates]
        rows, bounded = _native.count_columns(source, self._hypothesis, texts)
        if bounded:
            warn_bounded(self._sentence, "its hypothesis and reference are both unrelated to it")
        self._budget -= len(texts)
        if len(rows) == 1:
            return rows[0], candidates[0]
        return max(zip(rows, candidates, strict=True), key=lambda pair: _preference(pair[0]))

    def mix(self, options: Sequence[Sequence[Choice]], starts: list[list[Choice]]) -> Statistics:
        """Try every mixture if there are few. Otherwise improve one error's choice at a time.

        The counts of errors nearly add up, so that nearly always finds the best mixture too.
        """
        if math.prod(map(len, options)) <= self._budget:
            mixtures = [chosen for chosen in product(*options) if not error_groups.clash(chosen)]
            return self.best(mixtures or starts)[0]
        warn_bounded(self._sentence, "its errors mix into too many references")
        allowed = [[c if c in o else o[0] for c, o in zip(s, options, strict=True)] for s in starts]
        row, chosen = self.best(allowed)
        previous = None
        while row != previous:
            previous = row
            for index, choices in enumerate(options):
                before, after = chosen[:index], chosen[index + 1 :]
                others = [[*before, c, *after] for c in choices if c != chosen[index]]
                others = [other for other in others if not error_groups.clash(other)]
                if others and self._budget > 0:
                    rival = self.best(others)
                    row, chosen = max((row, chosen), rival, key=lambda pair: _preference(pair[0]))
        return row


def _accuracy(counts: Statistics, weight: float) -> float:
    tp, tn, fp, fn, fpn = counts
    columns = weight * (tp + fp) + tn + fn - (weight + 1) * fpn / 2
    return (weight * tp + tn) / columns if columns else 1.0


def _improvement(system: float, baseline: float) -> float:
    if system == baseline:
        return float(system == 1)
    return (system - baseline) / (1 - baseline) if system > baseline else system / baseline - 1


def _for_detection(row: Statistics) -> Statistics:
    tp, tn, fp, fn, fpn = row[:5]
    return [tp + fpn, tn, fp - fpn, fn - fpn, 0, *row[5:]]


def _preference(row: Statistics) -> list[float]:
    baseline = _accuracy(row[5:], _WEIGHT)
    order = []
    for counts in (row[:5], _for_detection(row)[:5]):
        weighted = _accuracy(counts, _WEIGHT)
        order += [weighted, _improvement(weighted, baseline), _accuracy(counts, 1)]
    return order
