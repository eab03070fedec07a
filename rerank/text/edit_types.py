"""Simple edit types that need no tagger or dictionary, so they work in any language."""

from rerank import _native

OPERATIONS = ("M", "U", "R")
"""Missing, unnecessary and replaced."""
KINDS = ("PUNCT", "ORTH", "WO", "FORM", "OTHER")
"""Punctuation, case or spacing, word order, a word spelt or inflected otherwise, and the rest."""


def edit_type(original: str, replacement: str) -> str:
    """An operation and a kind, such as `M:PUNCT`."""
    return _native.edit_type(original.lower(), replacement.lower())
