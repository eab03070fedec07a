"""What every way of choosing gives: a source, and the edits chosen for it."""

from typing import NamedTuple

from rerank.text import Edit, apply_edits


class ScoredEdit(NamedTuple):
    edit: Edit
    confidence: float
    """From 0 to 1."""
    origin: tuple[int | str, ...]
    """Who proposed it: the ranks of hypotheses, from 0, or the names of systems or steps."""


class Correction(NamedTuple):
    source: str
    edits: tuple[ScoredEdit, ...]
    """From left to right, with no conflicts."""

    @property
    def text(self) -> str:
        return apply_edits(self.source, [scored.edit for scored in self.edits])

    @property
    def is_blank(self) -> bool:
        return not self.source and not self.edits
