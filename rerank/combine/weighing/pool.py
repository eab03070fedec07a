"""This joins what the systems say of each other with what a witness says of them."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from rerank.combine.weighing.estimate import Estimate, estimate_from_agreement
from rerank.combine.weighing.overlaps import Votes, are_alike
from rerank.combine.weighing.pair import estimate_pair, follow_first
from rerank.combine.weighing.witness import Testimony, judge_by_rules
from rerank.nbest import NBest


class Pool(NamedTuple):
    """This is all that is known of a sample of the systems' outputs, with no labels."""

    names: tuple[str, ...]
    votes: Votes
    testimony: Testimony | None

    @classmethod
    def of(cls, lists: Sequence[NBest], testimony: Testimony | None = None) -> "Pool | None":
        """Study the lists. By default the witness is the rules of English."""
        if not are_alike(lists):
            return None
        return cls(lists[0].names, Votes.of(lists), testimony or judge_by_rules(lists))

    def estimate(self) -> Estimate | None:
        """Return None if three or more systems make too few edits."""
        names, votes, testimony = self
        if len(names) == 2:
            if testimony:
                return estimate_pair(votes, names, testimony)
            return follow_first(names, votes.groups.total())
        estimate = estimate_from_agreement(votes, names)
        return self._without_weak(estimate, testimony) if estimate and testimony else estimate

    def _without_weak(self, estimate: Estimate, testimony: Testimony) -> Estimate:
        """Leave out the surely weaker systems, if they could outvote or veto the others."""
        scores = testimony.scores
        least = max(scores.values()) - testimony.doubt * math.sqrt(len(self.names))
        weak = [name for name in self.names if scores.get(name, 0) < least]
        of_weak = sum(estimate.weights[name] for name in weak)
        if of_weak < min(estimate.needed, 1 - estimate.needed) or not weak:
            return estimate
        strong = tuple(name for name in self.names if name not in weak)
        votes = self.votes.among(strong)
        if len(strong) == 1:
            rest = follow_first(strong, 0)
        else:
            rest = Pool(strong, votes, testimony).estimate() or Estimate.of_vote(strong)
        weights = {name: rest.weights.get(name, 0.0) for name in self.names}
        return rest._replace(weights=weights, edits=estimate.edits, weak=(*weak, *rest.weak))


def estimate_reliability(lists: Sequence[NBest]) -> Estimate | None:
    """Estimate from the same systems' outputs with sources. Return None for others, or too few."""
    pool = Pool.of(lists)
    return pool and pool.estimate()
