"""What the speller and the edit rules have in common."""

from typing import NamedTuple

from rerank import _native
from rerank.text import Edit


class Suggestion(NamedTuple):
    edit: Edit
    """It covers at least one token, so an insertion repeats the token beside it."""
    features: dict[str, float]


class Suggester:
    """A source of arcs for the decoder's lattice. Safe to share between threads."""

    def __init__(self, native: _native.Suggester) -> None:
        self._native = native

    @property
    def columns(self) -> list[str]:
        """The names of its features."""
        return self._native.columns

    def suggest(self, sentence: str) -> list[Suggestion]:
        columns = self.columns
        return [
            Suggestion(Edit(start, end, target), dict(zip(columns, values, strict=False)))
            for start, end, target, values in self._native.suggest(sentence)
        ]
