"""Simple edit types that need no tagger or dictionary, so they work in any language."""

import unicodedata
from functools import lru_cache

from rerank._native import spelling_similarity

OPERATIONS = ("M", "U", "R")
"""Missing, unnecessary and replaced."""
KINDS = ("PUNCT", "ORTH", "WO", "FORM", "OTHER")
"""Punctuation, case or spacing, word order, a word spelt or inflected otherwise, and the rest."""

_ALIKE = 0.6


@lru_cache(2**16)
def edit_type(original: str, replacement: str) -> str:
    """An operation and a kind, such as `M:PUNCT`."""
    old, new = original.lower().split(), replacement.lower().split()
    operation = "R" if old and new else "U" if old else "M"
    return f"{operation}:{_kind(old, new)}"


def _kind(old: list[str], new: list[str]) -> str:
    if not (old and new):
        return "OTHER" if _words(old or new) else "PUNCT" if old or new else "ORTH"
    if "".join(old) == "".join(new):
        return "ORTH"
    if sorted(old) == sorted(new):
        return "WO"
    if _words(old) == _words(new):
        return "PUNCT"
    if len(old) == len(new) == 1 and spelling_similarity(old[0], new[0]) >= _ALIKE:
        return "FORM"
    return "OTHER"


def _words(tokens: list[str]) -> list[str]:
    return [
        t for t in tokens if t.isalpha() or any(unicodedata.category(c)[0] not in "PS" for c in t)
    ]
