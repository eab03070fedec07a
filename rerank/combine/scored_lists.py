"""A batch of scored lists as columns. It makes a `Scored` only for a list that is asked for."""

from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import Any, Self

from rerank import _native
from rerank.caching import Lazy
from rerank.combine.correction import Correction, ScoredEdit
from rerank.combine.scored import Scored
from rerank.nbest import NBest
from rerank.nbest.hypotheses import texts_of
from rerank.nbest.proposals import Proposal
from rerank.text import Edit


class ScoredLists(Sequence[Scored]):
    def __init__(
        self,
        lists: Sequence[NBest],
        edits: _native.EditColumns,
        confidences: list[float],
        weights: Sequence[Sequence[float]] | None = None,
    ) -> None:
        """The `confidences` are those of all the edits, list after list."""
        self.lists, self.confidences, self.weights = lists, confidences, weights
        self.given = lists
        """As in `Scored`."""
        self._edits = edits
        self._firsts = [*accumulate(edits.sizes(), initial=0)]
        self._made: list[Scored | None] = [None] * len(lists)

    @classmethod
    def by_weights(cls, lists: Sequence[NBest], weights: Sequence[Sequence[float]]) -> Self:
        """As `Scored.by_weights`."""
        edits = _native.EditColumns.pooled([(n.source, texts_of(n.hypotheses)) for n in lists])
        return cls(lists, edits, edits.shares(weights), weights)

    def __len__(self) -> int:
        return len(self.lists)

    def __getitem__(self, at: Any) -> Any:
        if isinstance(at, slice):
            return [*self][at]
        if (scored := self._made[at]) is None:
            at, nbest = at % len(self.lists), self.lists[at]
            scored = self._made[at] = Scored(
                nbest,
                Lazy(self._edits.of, at, (Edit, Proposal, nbest)),
                self.confidences[self._firsts[at] : self._firsts[at + 1]],
                self.weights[at] if self.weights else (),
            )
            scored.given = self.given[at]
        return scored

    def __iter__(self) -> Iterator[Scored]:
        return map(self.__getitem__, range(len(self.lists)))

    def is_unread(self) -> bool:
        """Whether the columns are all there is. A `Scored` may be changed by whoever gets it."""
        return not any(self._made)

    def plain_corrections(self, least: Sequence[float], *, needs: bool) -> list[Correction | None]:
        """For each list, all its edits with its `least` confidence, if that leaves nothing to
        choose: they must not clash, nor with `needs`, need others. If it does, None.
        """
        names = [nbest.systems and nbest.systems.names for nbest in self.lists]
        kinds = Edit, ScoredEdit, Correction
        return _native.plain_corrections(
            self._edits, self.confidences, least, needs, self.lists, names, kinds
        )
