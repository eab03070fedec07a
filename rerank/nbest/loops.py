"""Recognising a hypothesis that repeats itself, as neural beams do when they fail to stop."""

from itertools import pairwise

_LEAST_EXCESS = 4


def is_looping(source: str, hypothesis: str) -> bool:
    """Whether it is four or more tokens longer, and half of that is pairs of words said again."""
    excess = hypothesis.count(" ") - source.count(" ")
    if excess < _LEAST_EXCESS or not source:
        return False
    return 2 * (_repeats(hypothesis) - _repeats(source)) >= excess


def _repeats(sentence: str) -> int:
    pairs = list(pairwise(sentence.lower().split()))
    return len(pairs) - len(set(pairs))
