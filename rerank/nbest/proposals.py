"""A list seen as the edits that its hypotheses propose."""

from typing import NamedTuple

from rerank import _native
from rerank.nbest.lists import NBest
from rerank.text import Edit


class Proposal(NamedTuple):
    """A proposal is an edit, with the positions in its list of the hypotheses that make it."""

    edit: Edit
    ranks: list[int]
    nbest: NBest
    source_tokens: list[str]

    @property
    def original(self) -> str:
        return " ".join(self.source_tokens[self.edit.start : self.edit.end])

    @property
    def word_before(self) -> str:
        """Return the token before the edit, or "" at the start of the sentence."""
        return self.source_tokens[self.edit.start - 1] if self.edit.start else ""

    @property
    def word_after(self) -> str:
        """Return the token after the edit, or "" at the end of the sentence."""
        return self.source_tokens[self.edit.end] if self.edit.end < len(self.source_tokens) else ""

    @property
    def applied(self) -> str:
        """Return the source with this edit alone."""
        start, end, replacement = self.edit
        middle = [replacement] if replacement else []
        return " ".join(self.source_tokens[:start] + middle + self.source_tokens[end:])


def propose_edits(nbest: NBest) -> list[Proposal]:
    """Return each distinct edit, in order of first appearance. Edits with one effect are one.

    A hypothesis that drops one "!" of two and replaces the other has dropped the first. One that
    only drops a "!" could be said to drop either, and both must count as the same edit.
    """
    return _native.pool_edits(nbest.source, nbest.columns.texts, (Edit, Proposal, nbest))
