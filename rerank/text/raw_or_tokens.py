"""Punctuation shows whether text is raw or tokenised, and marks whether its tokens are words."""

import re
from collections.abc import Sequence

from rerank.text.marks import SUBWORD_MARK
from rerank.text.scripts import is_unspaced
from rerank.text.tokenization import Tokenization

SAMPLE = 1000
"""So many sentences at the start of a file show what it is."""
_STOPS, _COMMAS = ".!?\u061f\u0964\u06d4", ",\u060c"
GLUED = re.compile(
    rf"[{_STOPS}](?<=[^\s\d.!?][^\s.!?].)[\"')\u201d\u2019\u00bb]*\s*\Z|[{_COMMAS}](?<=[^\s\d].) "
)
"""This is a last stop or a comma that clings to its word."""
_APART = re.compile(rf" (?:\.(?: \W)?\s*\Z|[{_COMMAS}\u061f\u0964\u06d4](?!\S)|n't |'s )")
"""French puts a space before "?" and "!" in raw text too, so those show less."""
_ESCAPED_TOKEN = re.compile("&apos;|(?<!\\S)&quot;(?!\\S)")


def looks_raw(texts: Sequence[str]) -> bool | None:
    """Tell whether the texts are raw, or return None if nothing in them shows it."""
    if is_unspaced(texts):
        return True
    apart = sum(map(bool, map(_APART.search, texts)))
    if 2 * apart > len(texts):
        return False
    glued = sum(map(bool, map(GLUED.search, texts)))
    if not glued:
        return False if apart or any(text.endswith((" ?", " !")) for text in texts) else None
    return glued > apart


def has_marks_apart(text: str) -> bool:
    """Tell whether a stop, a comma or a clitic stands apart, as a tokeniser leaves it."""
    return bool(_APART.search(text))


def have_same_conventions(sources: Sequence[str], texts: Sequence[str]) -> bool:
    """Tell whether nothing shows that these were tokenised in different ways."""
    if {looks_raw(sources), looks_raw(texts)} == {True, False}:
        return False
    old, new = Tokenization.of(sources), Tokenization.of(texts)
    return {*old.split}.isdisjoint(new.joined) and {*old.joined}.isdisjoint(new.split)


def has_pieces(texts: Sequence[str]) -> bool:
    """Tell whether tokenised texts are in subwords, or have Moses's escapes."""
    whole = "\n".join(texts)
    if not any(mark in whole for mark in ("@@", "\u2581", "\uffed", "&apos;", "&quot;")):
        return False
    marked = sum(bool(SUBWORD_MARK.search(text) or _ESCAPED_TOKEN.search(text)) for text in texts)
    return marked > max(1, len(texts) // 50)
