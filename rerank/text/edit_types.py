"""Simple edit types that need no tagger or dictionary, so they work in any language."""

import unicodedata
from collections.abc import Sequence

from rerank._native import spelling_similarity
from rerank.text.edits import Edit

_ALIKE = 0.6


def edit_type(source_tokens: Sequence[str], edit: Edit) -> str:
    """An operation and a kind, such as `M:PUNCT`.

    The operations are M (missing), U (unnecessary) and R (replaced). The kinds are PUNCT, ORTH
    (case or spacing), WO (word order), FORM (a word spelt or inflected otherwise) and OTHER.
    """
    old = [token.lower() for token in source_tokens[edit.start : edit.end]]
    new = edit.replacement.lower().split()
    operation = "R" if old and new else "U" if old else "M"
    return f"{operation}:{_kind(old, new)}"


def _kind(old: list[str], new: list[str]) -> str:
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
    return [t for t in tokens if any(unicodedata.category(c)[0] not in "PS" for c in t)]
