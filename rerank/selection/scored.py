"""A method gives each edit of its lists a confidence, and then selects from these scored lists."""

from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple, Self

from rerank import _native
from rerank.caching import Lazy
from rerank.nbest import NBest
from rerank.nbest.proposals import Proposal
from rerank.registry import VERIFIER
from rerank.selection.correction import Correction, ScoredEdit
from rerank.text import Edit, apply_edits, extract_edits


class Scored(NamedTuple):
    """One list of a `ScoredLists`."""

    nbest: NBest
    """The list as the method prepared it."""
    proposals: Sequence[Proposal]
    confidences: Sequence[float]
    weights: Sequence[float] = ()
    """The hypotheses' weights, if the confidences are shares of those."""

    def with_weights(self, weights: Sequence[float]) -> "Scored":
        """Take for an edit's confidence the share of these weights that makes it."""
        total = sum(weights)
        shares = [sum(map(weights.__getitem__, p.ranks)) / total for p in self.proposals]
        return Scored(self.nbest, self.proposals, shares, weights)

    def edits(self, least: float = 0.0) -> list[ScoredEdit]:
        """Return the edits that have at least this confidence."""
        return [
            ScoredEdit(proposal.edit, confidence, self._origin(proposal))
            for proposal, confidence in zip(self.proposals, self.confidences, strict=True)
            if confidence >= least
        ]

    def correction_to(self, text: str) -> Correction:
        """Return the edits that give this text. One that nobody proposed has no confidence."""
        source = self.nbest.source
        if text == source:
            return Correction(source, ())
        indices = {proposal.edit: index for index, proposal in enumerate(self.proposals)}
        edits = []
        for edit in extract_edits(source, text):
            if (index := indices.get(edit)) is None:  # It may have been pooled with another cut.
                alone = apply_edits(source, [edit])
                index = next((n for n, p in enumerate(self.proposals) if p.applied == alone), None)
            if index is None:
                edits.append(ScoredEdit(edit, 0.0, ()))
            else:
                origin = self._origin(self.proposals[index])
                edits.append(ScoredEdit(edit, self.confidences[index], origin))
        return Correction(source, tuple(edits))

    def _origin(self, proposal: Proposal) -> tuple[int | str, ...]:
        names, ranks = self.nbest.names, proposal.ranks
        return tuple([names[rank] for rank in ranks] if names else ranks) or (VERIFIER,)


class ScoredLists:
    """A batch of scored lists, as columns. Proposals become objects only where they are read."""

    def __init__(
        self,
        lists: Sequence[NBest],
        edits: _native.EditColumns,
        confidences: list[float],
        weights: Sequence[Sequence[float]] | None = None,
    ) -> None:
        """Take the `confidences` of all the edits, list after list."""
        self.lists, self.edits, self.confidences, self.weights = lists, edits, confidences, weights
        self.records = lists
        """The lists as they were before the method prepared them, with any failed hypotheses."""
        self._offsets = [*accumulate(edits.sizes(), initial=0)]
        self._proposals: dict[int, Sequence[Proposal]] = {}

    @classmethod
    def by_weights(cls, lists: Sequence[NBest], weights: Sequence[Sequence[float]]) -> Self:
        """Take for an edit's confidence the share of its list's weights that makes it."""
        edits = pool_edits(lists)
        return cls(lists, edits, edits.shares(weights), weights)

    def __len__(self) -> int:
        return len(self.lists)

    def __getitem__(self, index: int) -> Scored:
        nbest = self.lists[index]
        if index not in self._proposals:
            self._proposals[index] = Lazy(self.edits.of, index, (Edit, Proposal, nbest))
        confidences = self.confidences[self._offsets[index] : self._offsets[index + 1]]
        weights = self.weights[index] if self.weights else ()
        return Scored(nbest, self._proposals[index], confidences, weights)

    def __iter__(self) -> Iterator[Scored]:
        return map(self.__getitem__, range(len(self.lists)))

    def corrections(self, least: float | Sequence[float]) -> list[Correction]:
        """Make the best whole repair at each place, if its edits have this confidence on average.

        `least` may be given for each list.
        """
        thresholds = least if isinstance(least, Sequence) else [least] * len(self.lists)
        sources = [nbest.source for nbest in self.lists]
        names = [nbest.systems and nbest.systems.names for nbest in self.lists]
        kinds = Edit, ScoredEdit
        edits = _native.select_repairs(
            self.edits, self.confidences, thresholds, sources, names, kinds
        )
        return [*map(Correction, sources, edits)]


def pool_edits(lists: Sequence[NBest]) -> _native.EditColumns:
    """Find the distinct edits of each list."""
    return _native.EditColumns.pooled([(nbest.source, nbest.columns.texts) for nbest in lists])
