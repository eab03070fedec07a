"""Telling samples from a beam, where a file does not say which it has."""

from collections.abc import Sequence

from rerank.nbest.lists import Hypothesis

_REPEATED, _LEAST = 0.3, 3
"""A beam's entries differ, and only a few come out alike once they are text."""


def look_like_samples(lists: Sequence[Sequence[Hypothesis]]) -> bool:
    """Whether many entries repeat an earlier one of their list, score and all."""
    several = [own for own in lists if len(own) > 2]
    repeats = sum(len(own) - len({h[:2] for h in own}) for own in several)
    return repeats >= _LEAST and repeats > _REPEATED * sum(map(len, several))


def may_be_samples(lists: Sequence[Sequence[Hypothesis]]) -> bool:
    """Without scores, nothing shows that the first of a list is its best."""
    return any(len(own) > 2 and own[0].score is None for own in lists)
