"""This module tells which language a text is in. Its model takes a second to load."""

from functools import lru_cache

_LONGEST = 2000
_MARGIN = 0.5
"""A text is surely not in a language whose log probability is this much lower for each byte."""


@lru_cache(64)
def _log_probabilities(text: str) -> dict[str, float]:
    import py3langid

    text = text[:_LONGEST]
    return {code: score / len(text.encode()) for code, score in py3langid.rank(text)}


def likeliest_language(text: str) -> str:
    return next(iter(_log_probabilities(text)))


def is_surely_not(code: str, text: str) -> bool:
    scores = _log_probabilities(text)
    return code in scores and scores[code] < scores[likeliest_language(text)] - _MARGIN


def differ_in_language(one: str, other: str) -> bool:
    return is_surely_not(likeliest_language(one), other) and is_surely_not(
        likeliest_language(other), one
    )
