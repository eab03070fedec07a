"""Edits that stand alone are taken surest first, unless they conflict with one that is made."""

from collections.abc import Iterable

from rerank.selection.correction import Correction, ScoredEdit


def correct_greedily(source: str, candidates: Iterable[ScoredEdit], threshold: float) -> Correction:
    """Select as Hoang, Chollampatt and Ng (2016) do. Ties go to the earlier candidate."""
    chosen: list[ScoredEdit] = []
    confident = (scored for scored in candidates if scored.confidence >= threshold)
    for scored in sorted(confident, key=lambda scored: -scored.confidence):
        if not any(scored.edit.conflicts(other.edit) for other in chosen):
            chosen.append(scored)
    return Correction(source, tuple(sorted(chosen)))
