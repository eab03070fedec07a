"""This module turns tokens into raw text, where the text that they came from is not known."""

import re

_JOINS_LEFT = re.compile(r"[.,;:!?%)\]}…”»\u2019]+|n['\u2019]t|['\u2019](?:[sdm]|re|ve|ll)", re.I)
_JOINS_RIGHT = frozenset("([{$£“«\u2018")
_TREEBANK_QUOTES = {"``": '"', "''": '"'}


def detokenize(text: str) -> str:
    """Attach punctuation and English clitics, as in the text that neural models learn from."""
    pieces: list[str] = []
    open_quotes: set[str] = set()
    joined = True
    for written in text.split():
        token = _TREEBANK_QUOTES.get(written, written)
        left, right = bool(_JOINS_LEFT.fullmatch(token)), token in _JOINS_RIGHT
        if token in ('"', "'"):
            possessive = token == "'" and bool(pieces) and pieces[-1].endswith("s")
            left = token in open_quotes or possessive
            right = not left
            open_quotes = open_quotes - {token} if left else open_quotes | {token}
        pieces.append(token if joined or left else f" {token}")
        joined = right
    return "".join(pieces)
