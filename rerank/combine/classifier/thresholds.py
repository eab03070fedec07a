"""A threshold is the least confidence at which an edit is made."""

from collections.abc import Iterable, Sequence
from itertools import accumulate

import numpy as np

from rerank.metrics import Metric
from rerank.metrics.metric import Matrix
from rerank.selection.correction import ScoredEdit
from rerank.selection.dependence import Needs
from rerank.selection.greedy import choose_in_groups
from rerank.text import AnnotatedSentence, apply_edits

THRESHOLDS = np.arange(1, 100) / 100
_SMOOTHING = 7
_AS_GOOD = 0.04
"""The share of the best gain that one dev set cannot tell from noise."""


def totals_by_threshold(
    cases: Iterable[tuple[AnnotatedSentence, Sequence[ScoredEdit], Needs | None]], metric: Metric
) -> Matrix:
    """Return the summed statistics of greedy selection at each of `THRESHOLDS`."""
    totals: Matrix | float = 0.0
    for sentence, candidates, needs in cases:
        groups = choose_in_groups(candidates, THRESHOLDS[0], needs)
        sets = list(accumulate(([scored.edit for scored in group] for group in groups), initial=[]))
        statistics = metric.statistics(sentence, [apply_edits(sentence.source, e) for e in sets])
        sizes = np.searchsorted([-group[0].confidence for group in groups], -THRESHOLDS, "right")
        totals = totals + np.array(statistics, np.float64)[sizes]
    return np.asarray(totals)


def best_threshold(totals: Matrix, metric: Metric) -> float:
    """Return the best, smoothed since a lone peak is noise. Ties go towards even odds."""
    window = np.hanning(_SMOOTHING + 2)[1:-1]
    scores = np.pad(metric.evaluate(totals), _SMOOTHING // 2, "edge")
    smooth = np.convolve(scores, window, "valid").round(9)
    pairs = zip(smooth, THRESHOLDS, strict=True)
    _, threshold = max(pairs, key=lambda pair: (pair[0], -abs(pair[1] - 0.5)))
    return float(threshold)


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
