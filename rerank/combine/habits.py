"""Finding where a method's changes to the best hypotheses are largely one and the same."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from rerank.nbest import NBest
from rerank.text import extract_edits

_LEAST_SHARE = 0.1


class Habit(NamedTuple):
    original: str
    replacement: str
    share: float
    """Of all the edits that the method adds or drops."""
    undone: list[str]
    """The outputs, with the list's best in place of each that shows the habit."""


def find_habit(lists: Sequence[NBest], outputs: Sequence[str]) -> Habit | None:
    """The edit that most often sets the outputs apart from the best, if it is a tenth of all."""
    best = [nbest.top().best for nbest in lists]
    changes = [_changes(n.source, *pair) for n, *pair in zip(lists, best, outputs, strict=True)]
    counts = Counter(change for found in changes for change in found)
    for commonest, count in counts.most_common(1):
        if (share := count / counts.total()) >= _LEAST_SHARE:
            rows = zip(best, outputs, changes, strict=True)
            return Habit(
                *commonest, share, [a if commonest in found else b for a, b, found in rows]
            )
    return None


def _changes(source: str, first: str, second: str) -> list[tuple[str, str]]:
    tokens = source.split()
    differing = set(extract_edits(source, first)) ^ set(extract_edits(source, second))
    return [(" ".join(tokens[start:end]), new) for start, end, new in sorted(differing)]
