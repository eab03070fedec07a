"""Differences are found by a longest common subsequence, as diff finds them."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias

Run: TypeAlias = Sequence[str]
_WINDOW = 10_000
"""So many items of each side are aligned at once, at a cost that is the square of this."""


class Match(NamedTuple):
    """So many items are the same from these two indices on."""

    old: int
    new: int
    size: int


def matching_runs(old: Run, new: Run, *, substitutions: bool = False) -> list[Match]:
    """Return the runs that an alignment keeps, and last an empty one at the ends of both sides.

    With `substitutions`, the alignment is Levenshtein's. It is optimal up to 10,000 items. Longer
    sides are aligned a window at a time, which takes linear time.
    """
    from rapidfuzz.distance import Indel, Levenshtein

    align = Levenshtein.opcodes if substitutions else Indel.opcodes
    runs: list[Match] = []
    old_start = new_start = 0
    while old_start < len(old) and new_start < len(new):
        is_last = max(len(old) - old_start, len(new) - new_start) <= _WINDOW
        windows = old[old_start : old_start + _WINDOW], new[new_start : new_start + _WINDOW]
        for block in align(*windows).as_matching_blocks():
            if block.size:
                runs.append(Match(old_start + block.a, new_start + block.b, block.size))
            # The second half is aligned again, with what follows it in sight.
            if not is_last and max(block.a, block.b) + block.size > _WINDOW // 2:
                break
        old_start, new_start = old_start + block.a + block.size, new_start + block.b + block.size
    return [*runs, Match(len(old), len(new), 0)]


def differences(old: Run, new: Run) -> Iterator[tuple[Run, Run]]:
    """Yield what is removed and added between each two runs that are kept."""
    return ((removed, added) for removed, added, _ in _runs(old, new) if removed or added)


def marked_pieces(source: str, target: str) -> Iterator[tuple[str, str]]:
    """Yield runs of words, each marked as "removed", "added" or "kept"."""
    for runs in _runs(source.split(), target.split()):
        named = zip(("removed", "added", "kept"), runs, strict=True)
        yield from ((kind, " ".join(words)) for kind, words in named if words)


def _runs(old: Run, new: Run) -> Iterator[tuple[Run, Run, Run]]:
    old_index = new_index = 0
    for old_start, new_start, size in matching_runs(old, new):
        yield old[old_index:old_start], new[new_index:new_start], old[old_start : old_start + size]
        old_index, new_index = old_start + size, new_start + size
