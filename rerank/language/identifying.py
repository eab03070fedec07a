"""This module tells which language a text is in. Its model takes a second to load."""

from functools import lru_cache

_LONGEST, _FEWEST_WORDS = 2000, 3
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


def is_foreign_to_english(sentence: str) -> bool:
    """Tell whether a tokenised sentence is surely in another language. Most need no model."""
    from rerank.language.error_typing import is_english

    words = [*filter(str.isalpha, sentence.split())]
    return len(words) >= _FEWEST_WORDS and not is_english(words) and is_surely_not("en", sentence)


def differ_in_language(one: str, other: str) -> bool:
    return is_surely_not(likeliest_language(one), other) and is_surely_not(
        likeliest_language(other), one
    )
