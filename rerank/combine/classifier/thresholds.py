"""A threshold is the least confidence at which an edit is made."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from rerank.errors import OptionError
from rerank.metrics import Metric
from rerank.metrics.metric import Matrix
from rerank.selection.correction import ScoredEdit
from rerank.selection.repairs import choose_repairs
from rerank.text import AnnotatedSentence, apply_edits

THRESHOLDS = np.arange(1, 100) / 100
_SMOOTHING = 7
_ENOUGH_EDITS = 30
"""The precision of fewer is too uncertain to promise."""
_AS_GOOD = 0.04
"""The share of the best gain that one dev set cannot tell from noise."""


def totals_by_threshold(
    cases: Iterable[tuple[AnnotatedSentence, Sequence[ScoredEdit]]], metric: Metric
) -> Matrix:
    """Return the summed statistics of selection at each of `THRESHOLDS`."""
    totals: Matrix | float = 0.0
    thresholds = THRESHOLDS.tolist()
    for sentence, candidates in cases:
        choices = choose_repairs(sentence.source, candidates, thresholds)
        numbers: dict[tuple[int, ...], int] = {}
        rows = [numbers.setdefault(tuple(choice), len(numbers)) for choice in choices]
        texts = [
            apply_edits(sentence.source, [candidates[i].edit for i in choice]) for choice in numbers
        ]
        totals = totals + np.array(metric.statistics(sentence, texts), np.float64)[rows]
    return np.asarray(totals)


def best_threshold(totals: Matrix, metric: Metric) -> float:
    """Return the best, smoothed since a lone peak is noise. Ties go towards even odds."""
    window = np.hanning(_SMOOTHING + 2)[1:-1]
    scores = np.pad(metric.evaluate(totals), _SMOOTHING // 2, "edge")
    smooth = np.convolve(scores, window, "valid").round(9)
    pairs = zip(smooth, THRESHOLDS, strict=True)
    _, threshold = max(pairs, key=lambda pair: (pair[0], -abs(pair[1] - 0.5)))
    return float(threshold)


def threshold_for_precision(counts: Matrix, precision: float) -> float:
    """Return the lowest threshold at which this share of the held-out edits was right."""
    correct, proposed = counts[:, 0], counts[:, 1]
    shares = np.where(proposed >= _ENOUGH_EDITS, correct / np.maximum(proposed, 1), -1)
    if shares.max() < 0:
        raise OptionError("the dev set had too few edits to calibrate a `precision`; use more")
    if shares.max() < precision:
        most = math.floor(100 * shares.max()) / 100
        raise OptionError(f"the most `precision` that this model reached on dev is {most:g}")
    return float(THRESHOLDS[np.argmax(shares >= precision)])


def central_threshold(totals: Matrix, metric: Metric) -> float:
    """Return the middle of the thresholds that score nearly the best.

    A classifier of lists has a broad, flat peak, whose highest point moves far with the seed. The
    mean under a softmax does not. Where there are two peaks it may miss both, and the best stands.
    """
    scores = metric.evaluate(totals)
    noise = _AS_GOOD * (scores.max() - scores[-1])
    if noise > 0:
        weights = np.exp((scores - scores.max()) / noise)
        middle = round(np.average(np.arange(len(scores)), weights=weights))
        if scores[middle] >= scores.max() - noise:
            return float(THRESHOLDS[middle])
    return best_threshold(totals, metric)
