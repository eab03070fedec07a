"""The base class of the speller and the edit rules."""

from typing import NamedTuple

from rerank import _native
from rerank.text import Edit


class Suggestion(NamedTuple):
    edit: Edit
    """The edit covers at least one token, so an insertion repeats the token beside it."""
    features: dict[str, float]


class Suggester:
    """A source of arcs for the decoder's lattice. Threads may share it."""

    def __init__(self, native: _native.Suggester) -> None:
        self._native = native

    @property
    def columns(self) -> list[str]:
        """Return the names of its features."""
        return self._native.columns

    def suggest(self, sentence: str) -> list[Suggestion]:
        columns = self.columns
        return [
            Suggestion(Edit(start, end, target), dict(zip(columns, values, strict=False)))
            for start, end, target, values in self._native.suggest(sentence)
        ]
