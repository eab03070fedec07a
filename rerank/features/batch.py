"""Some n-best lists, seen as rows of hypotheses and as rows of edits."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from rerank.errors import UnfitError
from rerank.nbest import Hypothesis, NBest
from rerank.nbest.proposals import Proposal, propose_edits
from rerank.text.edit_types import edit_type
from rerank.text.files import quote

Indices = NDArray[np.int64]
Numbers = NDArray[np.float64]


class LackingError(UnfitError):
    def __init__(self, what: str, source: str) -> None:
        super().__init__(
            f"the model needs each hypothesis's {what}, but the list for {quote(source)} lacks it"
        )
        self.problem = f"the list for {quote(source)} lacks the {what}"
        self._given = what, source

    def __reduce__(self) -> tuple[type, tuple[str, str]]:
        return type(self), self._given


class Batch:
    """What the families of features share, each part worked out when it is first needed.

    With `add_source`, a list that lacks its source gets it as a last hypothesis, with no score and
    no features.
    """

    def __init__(self, lists: Sequence[NBest], *, add_source: bool = False) -> None:
        self._given = lists
        lacking = [add_source and all(h.text != n.source for h in n.hypotheses) for n in lists]
        self.lists = [
            nbest._replace(hypotheses=(*nbest.hypotheses, Hypothesis(nbest.source)))
            if lacks
            else nbest
            for nbest, lacks in zip(lists, lacking, strict=True)
        ]
        self.hypotheses = [hypothesis for nbest in self.lists for hypothesis in nbest.hypotheses]
        self.texts = [hypothesis.text for hypothesis in self.hypotheses]
        self.sizes = np.array([len(nbest.hypotheses) for nbest in self.lists], np.int64)
        self.offsets = np.cumsum([0, *self.sizes])
        """List s has rows offsets[s] to offsets[s + 1]."""
        self.list_of_row = np.repeat(np.arange(len(lists)), self.sizes)
        self.ranks = np.arange(len(self.texts)) - self.offsets[self.list_of_row]
        self.added = np.zeros(len(self.texts), np.bool_)
        """Whether each row is a source that was not in its list."""
        self.added[self.offsets[1:][np.array(lacking, np.bool_)] - 1] = True

    @cached_property
    def as_given(self) -> "Batch":
        """Without the added sources. They make no edits, so the proposals are the same."""
        batch = Batch(self._given)
        batch.by_list = self.by_list
        return batch

    def with_proposals(self, by_list: list[list[Proposal]]) -> "Batch":
        """Those that no hypothesis makes have no ranks, nor the features that need them."""
        batch = Batch(self.lists)
        batch.by_list = by_list
        return batch

    @cached_property
    def by_list(self) -> list[list[Proposal]]:
        return [propose_edits(nbest) for nbest in self.lists]

    @cached_property
    def proposals(self) -> list[Proposal]:
        return [proposal for found in self.by_list for proposal in found]

    @cached_property
    def list_of_edit(self) -> Indices:
        return np.repeat(np.arange(len(self.lists)), [len(found) for found in self.by_list])

    @cached_property
    def made(self) -> tuple[Indices, Indices]:
        """Each edit with each row that makes it, sorted by edit and then by row."""
        counts = [len(proposal.ranks) for proposal in self.proposals]
        edits = np.repeat(np.arange(len(counts)), counts)
        ranks = np.array([rank for p in self.proposals for rank in p.ranks], np.int64)
        return edits, ranks + self.offsets[self.list_of_edit[edits]]

    @cached_property
    def best_rows(self) -> Indices:
        """For each edit, the best hypothesis that makes it."""
        edits, rows = self.made
        return rows[np.searchsorted(edits, np.arange(len(self.proposals)))]

    @cached_property
    def rival_rows(self) -> Indices:
        """For each edit, the best hypothesis that does not make it; if all do, the last."""
        edits, rows = self.made
        places = np.arange(len(edits)) - np.searchsorted(edits, edits)
        leading = np.bincount(edits, self.ranks[rows] == places, len(self.proposals)).astype(
            np.int64
        )
        lists = self.list_of_edit
        rivals: Indices = self.offsets[lists] + np.minimum(leading, self.sizes[lists] - 1)
        return rivals

    @cached_property
    def originals(self) -> list[str]:
        return [proposal.original for proposal in self.proposals]

    @cached_property
    def replacements(self) -> list[str]:
        return [proposal.edit.replacement for proposal in self.proposals]

    @cached_property
    def types(self) -> list[str]:
        return list(map(edit_type, self.originals, self.replacements))

    @cached_property
    def scores(self) -> Numbers:
        """Of each row. An added source stands just where its list ends."""
        scores = np.array([hypothesis.score for hypothesis in self.hypotheses], np.float64)
        self.require("score", np.array([h.score is not None for h in self.hypotheses], np.bool_))
        scores[self.added] = np.where(self.ranks == 0, 0, np.roll(scores, 1))[self.added]
        return np.nan_to_num(scores).clip(-1e15, 1e15)

    def require(self, what: str, present: NDArray[np.bool_]) -> None:
        """Refuse the batch unless every row that came from a list has this."""
        if len(lacking := np.flatnonzero(~present & ~self.added)):
            source = self.lists[self.list_of_row[lacking[0]]].source
            raise LackingError(what, source)

    def sum_by_row(self, by_edit: Numbers) -> Numbers:
        """For each hypothesis, the sum of the values of its edits."""
        edits, rows = self.made
        return np.bincount(rows, by_edit[edits], len(self.texts)).astype(np.float64)

    def sum_by_edit(self, by_row: Numbers) -> Numbers:
        """For each edit, the sum of the values of the hypotheses that make it."""
        edits, rows = self.made
        return np.bincount(edits, by_row[rows], len(self.proposals)).astype(np.float64)

    def sum_by_list(self, by_row: Numbers) -> Numbers:
        return np.bincount(self.list_of_row, by_row, len(self.lists)).astype(np.float64)

    def first_of(self, by_row: Numbers) -> Numbers:
        """For each row, the value of its list's first row."""
        firsts: Numbers = by_row[self.offsets[self.list_of_row]]
        return firsts
