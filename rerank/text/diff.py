"""Differences by a longest common subsequence, as diff finds them."""

from collections.abc import Iterator, Sequence
from typing import TypeAlias

Run: TypeAlias = Sequence[str]


def differences(old: Run, new: Run) -> Iterator[tuple[Run, Run]]:
    """What is removed and added between each two runs that are kept."""
    return ((removed, added) for removed, added, _ in _runs(old, new) if removed or added)


def marked_pieces(source: str, target: str) -> Iterator[tuple[str, str]]:
    """Runs of words that are "removed", "added" or "kept"."""
    for runs in _runs(source.split(), target.split()):
        named = zip(("removed", "added", "kept"), runs, strict=True)
        yield from ((kind, " ".join(words)) for kind, words in named if words)


def _runs(old: Run, new: Run) -> Iterator[tuple[Run, Run, Run]]:
    from rapidfuzz.distance import Indel

    at_old = at_new = 0
    for kept in Indel.opcodes(old, new).as_matching_blocks():
        yield old[at_old : kept.a], new[at_new : kept.b], old[kept.a : kept.a + kept.size]
        at_old, at_new = kept.a + kept.size, kept.b + kept.size
