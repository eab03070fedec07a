"""Edit selection from an n-best list, with no model."""

import math

from rerank.combine.correction import Correction, correct_greedily, weigh_edits
from rerank.nbest import NBest
from rerank.nbest.proposals import propose_edits

_OVER_HALF = math.nextafter(0.5, 1)


def select_by_agreement(nbest: NBest, *, threshold: float | None = None) -> Correction:
    """Make the edits whose hypotheses hold at least this share of the list's `weights`.

    By default that is more than half. Samples then vote, and a beam gives its best hypothesis; a
    higher threshold keeps only those of its edits that the runners-up make too.
    """
    nbest = nbest.top()
    proposals = propose_edits(nbest)
    least = _OVER_HALF if threshold is None else threshold
    return correct_greedily(nbest.source, weigh_edits(proposals, nbest.weights), least)
