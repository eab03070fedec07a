"""Recognising a hypothesis that repeats itself, as neural beams do when they fail to stop."""

from collections import Counter
from functools import lru_cache
from itertools import pairwise

from rerank._native import repeated_pairs
from rerank.text import Edit, extract_edits

LEAST_EXCESS = 4
_LEAST_RUN = 3


@lru_cache(512)  # Cleaning asks, and soon afterwards the method does.
def is_looping(source: str, hypothesis: str) -> bool:
    """Tell whether it is four or more tokens longer, and half of that is repeated word pairs.

    Half must also come in runs that repeat, since mending a run-on sentence adds ". I" all over.
    """
    excess = hypothesis.count(" ") - source.count(" ")
    if excess < LEAST_EXCESS or not source:
        return False
    if 2 * (repeated_pairs(hypothesis) - repeated_pairs(source)) < excess:
        return False
    if excess > source.count(" "):
        return True
    return 2 * sum(map(_growth, repeating_edits(source, hypothesis))) >= excess


def repeating_edits(source: str, hypothesis: str) -> list[Edit]:
    """Return the edits that add a run of words, most of whose pairs the hypothesis repeats."""
    counts, edits = Counter(pairwise(hypothesis.lower().split())), []
    for edit in extract_edits(source, hypothesis):
        repeats = [counts[pair] > 1 for pair in pairwise(edit.replacement.lower().split())]
        if _growth(edit) >= _LEAST_RUN and 3 * sum(repeats) >= 2 * len(repeats):
            edits.append(edit)
    return edits


def _growth(edit: Edit) -> int:
    return len(edit.replacement.split()) - (edit.end - edit.start)
