"""These features describe a hypothesis by its edits."""

import numpy as np

from rerank.features.batch import Batch
from rerank.features.family import Columns, Resources
from rerank.learners import Sigmoid
from rerank.text.edits import KINDS, OPERATIONS

_TYPES = len(OPERATIONS) * len(KINDS)


def edit_counts(batch: Batch, _: Resources) -> Columns:
    """Count each hypothesis's edits: in all, of each operation and of each kind."""
    types, (edits, rows) = batch._edit_words.types(), batch.edit_row_pairs
    counts = np.bincount(rows * _TYPES + types[edits], minlength=len(batch.ranks) * _TYPES)
    table = counts.reshape(-1, len(OPERATIONS), len(KINDS)).astype(np.float64)
    by_operation = table.sum(axis=2)
    columns = zip((*OPERATIONS, *KINDS), (*by_operation.T, *table.sum(axis=1).T), strict=True)
    return {"edits": by_operation.sum(axis=1)} | {f"edits:{name}": count for name, count in columns}


def edit_confidences(batch: Batch, resources: Resources) -> Columns:
    """Summarise the classifier's log odds for its edits, and how many should be right and wrong.

    The mean is equation 2 of Hoang, Chollampatt and Ng (2016). With no edits, all are 0.
    """
    assert resources.edit_scores
    odds = resources.edit_scores.log_odds(batch.without_added)
    counts, total = batch.sum_by_row(np.ones(len(odds))), batch.sum_by_row(odds)
    right = batch.sum_by_row(Sigmoid()(odds))
    edits, rows = batch.edit_row_pairs
    least = np.full(len(counts), np.inf)
    np.minimum.at(least, rows, odds[edits])
    return {
        "edit-scores:mean": total / counts.clip(1),
        "edit-scores:sum": total,
        "edit-scores:least": np.where(counts > 0, least, 0),
        "edit-scores:right": right,
        "edit-scores:wrong": counts - right,
    }
