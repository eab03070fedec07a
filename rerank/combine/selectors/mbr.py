"""Minimum Bayes risk selection (Kumar and Byrne 2004), with F0.5 over edits as the utility.

The right answer is taken to be one of the hypotheses, each as likely as its weight. Among sets of
edits of one size, the expected F-score is a sum over their edits (Dembczyński et al. 2011), so the
cost is linear in the length of the list.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from rerank.combine.agreement import Agreement
from rerank.combine.correction import Correction, ScoredEdit
from rerank.combine.method import Method, Selector
from rerank.combine.scored import Scored
from rerank.combine.selectors.greedy import choose_in_groups
from rerank.combine.settings import Settings
from rerank.nbest import NBest
from rerank.nbest.outputs import Outputs

_BETA_SQUARED = 0.25
_MOST_REFERENCES = 1000
_MOST_EDITS = 50
"""In a set that no hypothesis made. Trying each size takes cubic time."""


@dataclass
class MinimumRisk(Selector):
    """Ties go to the earlier hypothesis."""

    edit_sets: bool = False
    """Whether each size of set is tried too, with its best edits that do not conflict."""

    @classmethod
    def method(cls, settings: Settings) -> Method:
        return Method(Agreement(settings.scale), cls(settings.edit_sets))

    def select(self, scored: Scored) -> Correction:
        if not scored.proposals:
            return Correction(scored.nbest.source, ())
        utility = _Utility(scored)
        options = [*utility.made, *utility.best_of_each_size()] if self.edit_sets else utility.made
        expected = list(map(utility.expected, options))
        if (best := expected.index(max(expected))) < len(utility.made):
            return scored.as_text(scored.nbest.hypotheses[best].text)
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


def select_by_mbr(nbest: NBest, *, scale: float | None = None) -> Correction:
    """The hypothesis with the best expected F0.5, if the right answer is one of the first 1,000.

    With `scale`, their probabilities are the softmax of their scores times it. Otherwise they are
    the list's `weights`, under which a beam's choice is nearly always its best hypothesis.
    """
    return Method(Agreement(scale), MinimumRisk()).correct_one(nbest)


def combine_by_mbr(
    source: str | None,
    outputs: Mapping[str, str],
    *,
    edit_sets: bool = False,
    weights: Mapping[str, float] | None = None,
) -> Correction:
    """The output with the best expected F0.5 against them all, or the best set of edits."""
    return Method(Agreement(), MinimumRisk(edit_sets)).correct_one(
        Outputs(source, outputs, weights)
    )
