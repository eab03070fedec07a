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
from rerank.selection.greedy import choose_in_groups
from rerank.selection.scored import Scored, ScoredLists
from rerank.settings import setting

_BETA_SQUARED = 0.25
_MOST_REFERENCES = 1000
_MOST_EDITS = 50
"""In a set that no hypothesis made. Trying each size takes cubic time."""


@dataclass(kw_only=True)
class MinimumRisk(ByAgreement):
    """The candidate with the best expected F0.5 against all of them.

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
        options = [*utility.made, *utility.best_of_each_size()] if self.edit_sets else utility.made
        expected = list(map(utility.expected, options))
        if (best := expected.index(max(expected))) < len(utility.made):
            return scored.correction_to(scored.nbest.hypotheses.texts[best])
        edits = scored.edits()
        return Correction(scored.nbest.source, tuple(sorted(edits[at] for at in options[best])))


class _Utility:
    """A set of edits is a list of their places among the proposals."""

    def __init__(self, scored: Scored) -> None:
        self._proposals = scored.proposals
        total = sum(scored.weights)
        self._shares = [w / total * (at < _MOST_REFERENCES) for at, w in enumerate(scored.weights)]
        self._worths: dict[int, list[float]] = {}
        self.made: list[list[int]] = [[] for _ in scored.weights]
        for at, proposal in enumerate(scored.proposals):
            for rank in proposal.ranks:
                self.made[rank].append(at)
        # No edits are exactly right where none are needed.
        self._of_none = sum(s for s, own in zip(self._shares, self.made, strict=True) if not own)

    def expected(self, edits: Sequence[int]) -> float:
        worth = sum(map(self._worth(len(edits)).__getitem__, edits)) if edits else self._of_none
        return round(worth, 12)

    def best_of_each_size(self) -> Iterator[list[int]]:
        places = {proposal.edit: at for at, proposal in enumerate(self._proposals)}
        for size in range(1, min(len(places), _MOST_EDITS) + 1):
            pairs = zip(self._proposals, self._worth(size), strict=True)
            scored = [ScoredEdit(p.edit, worth, tuple(p.ranks)) for p, worth in pairs]
            best = sorted(scored, key=lambda each: -each.confidence)[: size * len(self.made)]
            yield [places[edit] for [(edit, _, _)] in choose_in_groups(best, 0)[:size]]

    def _worth(self, size: int) -> list[float]:
        """What each edit adds to the expected F-score of a set of this size."""
        if size not in self._worths:
            pairs = zip(self._shares, self.made, strict=True)
            part = [share / (size + _BETA_SQUARED * len(own)) for share, own in pairs].__getitem__
            weight = 1 + _BETA_SQUARED
            self._worths[size] = [weight * sum(map(part, p.ranks)) for p in self._proposals]
        return self._worths[size]
