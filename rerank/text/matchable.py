"""Gold edits that we extract must be ones that the M2 scorer can match."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from rerank import _native
from rerank.text.edits import Edit, apply_edits

_MAX_UNCHANGED = 2
"""The official scorer lets an edit hold so many unchanged words."""


class _Counts(NamedTuple):
    correct: int
    proposed: int
    gold: int


@lru_cache(maxsize=2**16)
def matchable_edits(source: str, edits: tuple[Edit, ...]) -> tuple[Edit, ...]:
    """Return these edits, or another cut of them if their own reference would not score 100.

    The scorer knows only the shortest alignments, and no edit in which a word moves far.
    """
    reference = apply_edits(source, edits)
    for cut in _cuts(source, reference, edits):
        gold = [[(start, end, (new,)) for start, end, new in cut]]
        [[counts]], _ = _native.count_m2(source, [reference], gold, _MAX_UNCHANGED, False, _Counts)
        if counts.correct == counts.proposed == counts.gold:
            return cut
    return edits


def _cuts(source: str, reference: str, edits: tuple[Edit, ...]) -> Iterator[tuple[Edit, ...]]:
    yield edits
    from rapidfuzz.distance import Indel, Levenshtein

    old, new = source.split(), reference.split()
    for distance in (Levenshtein, Indel):
        spans = [
            [*block[1:]] for block in distance.opcodes(old, new).as_list() if block[0] != "equal"
        ]
        joined: list[list[int]] = []
        for start, end, first, last in spans:
            if joined and joined[-1][1] == start:
                joined[-1][1::2] = end, last
            else:
                joined.append([start, end, first, last])
        yield tuple(
            Edit(start, end, " ".join(new[first:last])) for start, end, first, last in joined
        )
