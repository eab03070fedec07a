"""The best set of edits is found by dynamic programming."""

from collections.abc import Iterable

from rerank.selection.correction import Correction, ScoredEdit
from rerank.selection.greedy import exclude_each_other


def correct_optimally(
    source: str, candidates: Iterable[ScoredEdit], threshold: float
) -> Correction:
    """Make the compatible edits whose confidences exceed the threshold by the most in all.

    Unlike greedy selection, two likely edits can outweigh a surer one that conflicts with both.
    """
    best: list[tuple[float, tuple[ScoredEdit, ...]]] = [(0.0, ())]
    confident = (candidate for candidate in candidates if candidate.confidence >= threshold)
    for scored in sorted(confident):
        fitting = (b for b in best if not b[1] or not exclude_each_other(b[1][-1], scored))
        gain, before = max(fitting, key=_gain_and_size)
        best.append((gain + scored.confidence - threshold, (*before, scored)))
    return Correction(source, max(best, key=_gain_and_size)[1])


def _gain_and_size(option: tuple[float, tuple[ScoredEdit, ...]]) -> tuple[float, int]:
    return round(option[0], 12), len(option[1])
