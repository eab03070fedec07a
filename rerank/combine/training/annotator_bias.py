"""This finds where a method's changes to the best hypotheses are largely the same few."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from rerank.nbest import NBest
from rerank.text import Edit, apply_edits, extract_edits

_LEAST_SHARE = 0.1
_SET_ASIDE = 3
"""A habit seldom comes alone, and a test set of one topic repeats a few of its words' errors."""


class Habit(NamedTuple):
    original: str
    replacement: str
    share: float
    """Its share of all the edits that the method adds or drops."""
    undone: list[str]
    """The outputs without the commonest changes."""


def find_habit(lists: Sequence[NBest], outputs: Sequence[str]) -> Habit | None:
    """Return the edit that most often sets the outputs apart from the best, if a tenth of all."""
    best = [nbest.top().best for nbest in lists]
    changes = [_changes(n.source, *pair) for n, *pair in zip(lists, best, outputs, strict=True)]
    counts = Counter(change for by_edit in changes for change in by_edit.values())
    commonest = dict(counts.most_common(_SET_ASIDE))
    share = max(commonest.values()) / counts.total() if counts else 0.0
    if share < _LEAST_SHARE:
        return None
    undone = [
        _undo(nbest.source, output, [edit for edit, kind in by_edit.items() if kind in commonest])
        for nbest, output, by_edit in zip(lists, outputs, changes, strict=True)
    ]
    return Habit(*next(iter(commonest)), share, undone)


def _changes(source: str, first: str, second: str) -> dict[Edit, tuple[str, str]]:
    tokens = source.split()
    differing = set(extract_edits(source, first)) ^ set(extract_edits(source, second))
    return {e: (" ".join(tokens[e.start : e.end]), e.replacement) for e in sorted(differing)}


def _undo(source: str, output: str, changes: Sequence[Edit]) -> str:
    """Take out the edits that were added, and put back those that were dropped."""
    edits = extract_edits(source, output)
    restored = [edit for edit in changes if edit not in edits]
    kept = [e for e in edits if e not in changes and not any(map(e.conflicts, restored))]
    return apply_edits(source, sorted(restored + kept))
