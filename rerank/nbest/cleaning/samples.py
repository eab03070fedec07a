"""Telling samples from a beam, where a file does not say which it has."""

from collections.abc import Sequence

from rerank.nbest.hypotheses import Hypotheses

_REPEATED, _LEAST = 0.3, 3
"""A beam's entries differ, and only a few come out alike once they are text."""


def look_like_samples(lists: Sequence[Hypotheses]) -> bool:
    """Whether many entries repeat an earlier one of their list, score and all."""
    several = [entries for entries in lists if len(entries) > 2]
    distinct = sum(len({*zip(entries.texts, entries.scores, strict=True)}) for entries in several)
    repeats = sum(map(len, several)) - distinct
    return repeats >= _LEAST and repeats > _REPEATED * sum(map(len, several))


def may_be_samples(lists: Sequence[Hypotheses]) -> bool:
    """Without scores, nothing shows that the first of a list is its best."""
    return any(len(entries) > 2 and entries.scores[0] is None for entries in lists)
