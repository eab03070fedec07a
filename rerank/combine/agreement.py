"""Edit selection from an n-best list, with no model."""

import math

from rerank.combine.correction import Correction, ScoredEdit, correct_greedily
from rerank.nbest import NBest
from rerank.nbest.proposals import propose_edits

_OVER_HALF = math.nextafter(0.5, 1)


def select_by_agreement(nbest: NBest, *, threshold: float | None = None) -> Correction:
    """Make the edits whose hypotheses hold at least this share of the list's weight.

    By default that is more than half. Samples weigh the same, so they vote.

    A beam's entries are forced to differ, so equal votes would lose to its best one. Each weighs
    half as much as the one before instead. The default threshold then gives the best hypothesis,
    and a higher one keeps only those of its edits that the runners-up make too.
    """
    nbest = nbest.top()
    # Further ranks weigh nothing, or rounding would give the rest as much as the first.
    ranks = range(len(nbest.hypotheses))
    weights = [1.0 if nbest.sampled else 0.5**rank if rank < 30 else 0.0 for rank in ranks]
    total = sum(weights)
    candidates = [
        ScoredEdit(edit, sum(weights[rank] for rank in makers) / total, tuple(makers))
        for edit, makers, _, _ in propose_edits(nbest)
    ]
    return correct_greedily(
        nbest.source, candidates, _OVER_HALF if threshold is None else threshold
    )
