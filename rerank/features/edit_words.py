"""Columns of categories that are made of an edit's words are spelt out only on request."""

from typing import NamedTuple

from rerank import _native

ORIGINAL, REPLACEMENT, BEFORE, AFTER, TYPE = range(5)


class WordColumn(NamedTuple):
    """A column that holds, for each edit, some of those parts with tabs between them."""

    words: _native.EditWords
    parts: tuple[int, ...]

    def spelt(self) -> list[str]:
        return self.words.joined(self.parts)
