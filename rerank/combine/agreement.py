"""With no training, an edit is as sure as the share of the list that makes it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from rerank.errors import InputError
from rerank.nbest import NBest
from rerank.nbest.lists import ListKind
from rerank.nbest.outputs import Weights, with_weights
from rerank.registry import COMBINE
from rerank.selection.method import Method
from rerank.selection.scored import Scored, ScoredLists
from rerank.settings import numbers, setting


@dataclass(kw_only=True)
class ByAgreement(Method):
    weights: Weights | None = setting(
        None, "Give the systems votes, as in 2,1,1.", metavar="LIST", kind=numbers, only=[COMBINE]
    )

    def weigh(self, nbest: NBest) -> NBest:
        return with_weights(super().weigh(nbest), self.weights)

    def prepare(self, nbest: NBest) -> NBest:
        nbest = nbest.top(self.request.k)
        if nbest.systems and (weights := nbest.systems.weights):
            return nbest.among([index for index, weight in enumerate(weights) if weight])
        return nbest

    def score(self, lists: Sequence[NBest]) -> ScoredLists:
        return ScoredLists.by_weights(lists, [nbest.weights for nbest in lists])

    def as_shown(self, scored: Scored) -> Scored:
        is_beam = scored.nbest.kind is ListKind.BEAM and None not in scored.nbest.columns.scores
        return scored.with_weights(weights_to_show(scored.nbest)) if is_beam else scored


def weights_to_show(nbest: NBest) -> Sequence[float]:
    """Weigh a beam by its scores, which say more than its ranks do."""
    if nbest.kind is not ListKind.BEAM or None in nbest.columns.scores:
        return nbest.weights
    return softmax(nbest, 1)


def softmax(nbest: NBest, scale: float) -> list[float]:
    """Return weights in proportion to exp(scale * score)."""
    scores = [score for score in nbest.columns.scores if score is not None]
    if len(scores) < len(nbest.columns):
        raise InputError("a scale needs each hypothesis's score, and a list lacks one")
    scaled = [0.0 if math.isnan(raw) else scale * min(max(raw, -1e15), 1e15) for raw in scores]
    best = max(scaled, default=0.0)
    return [math.exp(score - best) for score in scaled]
