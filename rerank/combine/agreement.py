"""The scorer that needs no training: an edit is as sure as the share of the list that makes it."""

from collections.abc import Sequence
from dataclasses import dataclass

from rerank.combine.method import Scorer
from rerank.combine.scored import Scored, softmax
from rerank.combine.scored_lists import ScoredLists
from rerank.nbest import NBest
from rerank.nbest.hypotheses import scores_of
from rerank.nbest.lists import among


@dataclass
class Agreement(Scorer):
    scale: float | None = None
    """If given, hypotheses weigh exp(scale * score), and not the list's own `weights`."""

    def prepare(self, nbest: NBest, k: int | None) -> NBest:
        nbest = nbest.top(k)
        if nbest.systems and (weights := nbest.systems.weights):
            return among(nbest, [at for at, weight in enumerate(weights) if weight])
        return nbest

    def scored(self, lists: Sequence[NBest]) -> ScoredLists:
        scale = self.scale
        weights = [nbest.weights if scale is None else softmax(nbest, scale) for nbest in lists]
        return ScoredLists.by_weights(lists, weights)

    def as_shown(self, scored: Scored) -> Scored:
        """A beam's scores say more than its ranks do."""
        nbest = scored.nbest
        if nbest.sampled or None in scores_of(nbest.hypotheses):
            return scored
        return Scored.by_weights(nbest, softmax(nbest, 1), scored.proposals)
