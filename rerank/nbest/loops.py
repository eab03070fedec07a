"""Recognising a hypothesis that repeats itself, as neural beams do when they fail to stop."""

from itertools import pairwise

from rerank.text import extract_edits

LEAST_EXCESS = 4
_LEAST_RUN = 3


def is_looping(source: str, hypothesis: str) -> bool:
    """Whether it is four or more tokens longer, and half of that is pairs of words said again.

    Half must also come in runs, since mending a run-on sentence adds ". I" in many places.
    """
    excess = hypothesis.count(" ") - source.count(" ")
    if excess < LEAST_EXCESS or not source:
        return False
    if 2 * (_repeats(hypothesis) - _repeats(source)) < excess:
        return False
    if excess > source.count(" "):
        return True
    runs = (
        len(new.split()) - (end - start) for start, end, new in extract_edits(source, hypothesis)
    )
    return 2 * sum(run for run in runs if run >= _LEAST_RUN) >= excess


def _repeats(sentence: str) -> int:
    pairs = list(pairwise(sentence.lower().split()))
    return len(pairs) - len(set(pairs))
