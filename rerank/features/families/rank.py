"""These features say where a hypothesis, or an edit, stands in its list."""

import numpy as np

from rerank.features.batch import Batch
from rerank.features.family import Columns, Resources

_WIDEST_MARGIN = 100.0


def hypothesis_ranks(batch: Batch, _: Resources) -> Columns:
    """Return the rank from 1, and three curves of it. An added source has 0 for each."""
    ranks = batch.ranks + 1.0
    curves = {
        "rank": ranks,
        "rank:inverse": 1 / ranks,
        "rank:log": np.log(ranks),
        "rank:first": ranks == 1,
    }
    return {name: np.where(batch.added, 0.0, values) for name, values in curves.items()}


def hypothesis_margins(batch: Batch, _: Resources) -> Columns:
    """Return how far the list's own score is behind that of its best."""
    margins = batch.scores - batch.first_of(batch.scores)
    return {"margin": margins.clip(-_WIDEST_MARGIN, _WIDEST_MARGIN)}


def source_features(batch: Batch, _: Resources) -> Columns:
    """Tell whether a hypothesis is the source, and whether the list lacked it."""
    same = np.array(batch.texts, object) == np.array(batch.sources, object)[batch.list_of_row]
    return {"source": np.array(same, np.float64), "source:added": batch.added.astype(np.float64)}


def edit_ranks(batch: Batch, _: Resources) -> Columns:
    """Return the rank of the best hypothesis that makes the edit, from 0."""
    return {"rank": batch.ranks[batch.best_rows].astype(np.float64)}


def edit_margins(batch: Batch, _: Resources) -> Columns:
    """Return by how much the best hypothesis with the edit outscores the best one without it.

    If all have the edit, the last one stands in: any other would have scored lower still.
    """
    margins = batch.scores[batch.best_rows] - batch.scores[batch.rival_rows]
    return {"margin": margins.clip(-_WIDEST_MARGIN, _WIDEST_MARGIN)}
