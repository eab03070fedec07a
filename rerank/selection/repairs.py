"""A repair is the edits that only work together. `native/combine/repairs.h` has the rules."""

from collections.abc import Sequence

from rerank import _native
from rerank.registry import VERIFIER
from rerank.selection.correction import ScoredEdit


def choose_repairs(
    source: str, candidates: Sequence[ScoredEdit], thresholds: Sequence[float]
) -> list[list[int]]:
    """Return the indices of the edits to make at each threshold. An `origin` is a candidate."""
    confidences = [scored.confidence for scored in candidates]
    return _native.choose_repairs(source, _with_makers(candidates), confidences, thresholds)


def number_repairs(source: str, chosen: Sequence[ScoredEdit]) -> list[int]:
    """Return the number of each edit's repair, counted from the left."""
    if len(chosen) < 2:
        return [0] * len(chosen)
    return _native.number_repairs(source, _with_makers(chosen))


def _with_makers(edits: Sequence[ScoredEdit]) -> list[tuple[int, int, str, list[int]]]:
    origins = dict.fromkeys(name for scored in edits for name in scored.origin)
    ranks = [name for name in origins if isinstance(name, int)]
    first_named = max(ranks, default=-1) + 1
    numbers = {n: n if isinstance(n, int) else i for i, n in enumerate(origins, first_named)}
    return [
        (*edit, sorted(numbers[name] for name in origin if name != VERIFIER))
        for edit, _, origin in edits
    ]
