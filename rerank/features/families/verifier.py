"""These features say what the verifier thinks of an edit."""

from itertools import compress, islice

import numpy as np
from numpy.typing import NDArray

from rerank.features.batch import Batch, Numbers
from rerank.features.family import Columns, Resources
from rerank.learners import Sigmoid
from rerank.neural import Verifier

HOPELESS = -4.0
"""Log odds from the other features, below which an edit is not worth the verifier's time."""


def judge_edits(
    batch: Batch, verifier: Verifier, asked: NDArray[np.bool_] | None = None
) -> Numbers:
    """Return the log odds of each of the batch's edits, or only of those that are `asked` about."""
    wanted = iter([True] * len(batch.proposals) if asked is None else asked.tolist())
    cases = [
        (nbest.source, [p.edit for p in compress(listed, list(islice(wanted, len(listed))))])
        for nbest, listed in zip(batch.lists, batch.by_list, strict=True)
    ]
    return verifier.log_odds(cases)


def edit_verifier(batch: Batch, resources: Resources) -> Columns:
    assert resources.verifier
    return {"verifier:odds": judge_edits(batch, resources.verifier)}


def hypothesis_verifier(batch: Batch, resources: Resources) -> Columns:
    """Return the sum of each hypothesis's edits' log odds, and how many should be right.

    A hopeless edit keeps the odds that the edit classifier gave it.
    """
    assert resources.verifier
    first = resources.edit_scores
    odds = first.log_odds(batch.without_added).copy() if first else np.zeros(len(batch.proposals))
    asked = odds >= HOPELESS
    odds[asked] = judge_edits(batch, resources.verifier, asked)
    return {
        "verifier:sum": batch.sum_by_row(odds),
        "verifier:right": batch.sum_by_row(Sigmoid()(odds)),
    }
