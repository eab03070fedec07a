"""Differences are found by a longest common subsequence, as diff finds them."""

from collections.abc import Iterator, Sequence
from typing import TypeAlias

Run: TypeAlias = Sequence[str]


def differences(old: Run, new: Run) -> Iterator[tuple[Run, Run]]:
    """Yield what is removed and added between each two runs that are kept."""
    return ((removed, added) for removed, added, _ in _runs(old, new) if removed or added)


def marked_pieces(source: str, target: str) -> Iterator[tuple[str, str]]:
    """Yield runs of words, each marked as "removed", "added" or "kept"."""
    for runs in _runs(source.split(), target.split()):
        named = zip(("removed", "added", "kept"), runs, strict=True)
        yield from ((kind, " ".join(words)) for kind, words in named if words)


def _runs(old: Run, new: Run) -> Iterator[tuple[Run, Run, Run]]:
    from rapidfuzz.distance import Indel

    old_index = new_index = 0
    for kept in Indel.opcodes(old, new).as_matching_blocks():
        yield old[old_index : kept.a], new[new_index : kept.b], old[kept.a : kept.a + kept.size]
        old_index, new_index = kept.a + kept.size, kept.b + kept.size
