"""Minimum Bayes risk selection (Kumar and Byrne 2004), with F0.5 over edits as the utility.

The right answer is taken to be one of the hypotheses, each as likely as its weight. Among sets of
edits of one size, the expected F-score is a sum over their edits (Dembczyński et al. 2011), so the
cost is linear in the length of the list.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from rerank.combine.agreement import ByAgreement, softmax
from rerank.nbest import NBest
from rerank.registry import COMBINE, RANK
from rerank.selection.correction import Correction, ScoredEdit
from rerank.selection.repairs import choose_repairs
from rerank.selection.scored import Scored, ScoredLists
from rerank.settings import setting

_BETA_SQUARED = 0.25
_MOST_REFERENCES = 1000
_MOST_EDITS = 50
"""The most edits in a set that no hypothesis made. Trying each size takes cubic time."""


@dataclass(kw_only=True)
class MinimumRisk(ByAgreement):
    """This chooses the candidate with the best expected F0.5 against all of them.

    The right answer is taken to be among the first 1,000. Ties go to the earlier hypothesis. With
    no `scale`, a beam's choice is nearly always its best hypothesis.
    """

    edit_sets: bool = setting(False, "Let mbr build a set of edits of its own.", only=[COMBINE])
    scale: float | None = setting(
        None, "Let mbr weigh by exp(S * score), not by rank.", metavar="S", least=0, only=[RANK]
    )

    def score(self, lists: Sequence[NBest]) -> ScoredLists:
        if self.scale is None:
            return super().score(lists)
        return ScoredLists.by_weights(lists, [softmax(nbest, self.scale) for nbest in lists])

    def select(self, lists: ScoredLists) -> list[Correction]:
        return [*map(self._safest, lists)]

    def _safest(self, scored: Scored) -> Correction:
        if not scored.proposals:
            return Correction(scored.nbest.source, ())
        utility = _Utility(scored)
        options = utility.edit_sets
        if self.edit_sets:
            options = [*options, *utility.best_of_each_size()]
        expected = list(map(utility.expected, options))
        best = expected.index(max(expected))
        if best < len(utility.edit_sets):
            return scored.correction_to(scored.nbest.columns.texts[best])
        edits = scored.edits()
        return Correction(scored.nbest.source, tuple(sorted(edits[i] for i in options[best])))


class _Utility:
    """The expected F-score of a set of edits, which is a list of indices into the proposals."""

    def __init__(self, scored: Scored) -> None:
        self._proposals = scored.proposals
        total = sum(scored.weights)
        self._shares = [
            weight / total if rank < _MOST_REFERENCES else 0.0
            for rank, weight in enumerate(scored.weights)
        ]
        self._worths: dict[int, list[float]] = {}
        self.edit_sets: list[list[int]] = [[] for _ in scored.weights]
        for index, proposal in enumerate(scored.proposals):
            for rank in proposal.ranks:
                self.edit_sets[rank].append(index)
        # No edits are exactly right where none are needed.
        pairs = zip(self._shares, self.edit_sets, strict=True)
        self._of_none = sum(share for share, edits in pairs if not edits)

    def expected(self, edits: Sequence[int]) -> float:
        worth = sum(map(self._worth(len(edits)).__getitem__, edits)) if edits else self._of_none
        return round(worth, 12)

    def best_of_each_size(self) -> Iterator[list[int]]:
        for size in range(1, min(len(self._proposals), _MOST_EDITS) + 1):
            pairs = zip(self._proposals, self._worth(size), strict=True)
            scored = [ScoredEdit(p.edit, worth, tuple(p.ranks)) for p, worth in pairs]
            least = sorted(self._worth(size))[-size]
            yield from choose_repairs(self._proposals[0].nbest.source, scored, [least])

    def _worth(self, size: int) -> list[float]:
        """Return what each edit adds to the expected F-score of a set of this size."""
        if size not in self._worths:
            pairs = zip(self._shares, self.edit_sets, strict=True)
            terms = [share / (size + _BETA_SQUARED * len(edits)) for share, edits in pairs]
            weight, term = 1 + _BETA_SQUARED, terms.__getitem__
            self._worths[size] = [weight * sum(map(term, p.ranks)) for p in self._proposals]
        return self._worths[size]
