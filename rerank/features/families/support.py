"""These features say how far the rest of a list agrees with an edit, or with a hypothesis."""

import numpy as np

from rerank.features.batch import Batch
from rerank.features.family import Columns, Resources
from rerank.nbest.lists import ListKind


def edit_votes(batch: Batch, _: Resources) -> Columns:
    """Return the share of the hypotheses that make the edit."""
    return {"votes": batch.shares(np.ones(len(batch.ranks)))}


def edit_agreement(batch: Batch, _: Resources) -> Columns:
    """Return the support of the edit and of those at and near its place, and its company."""
    support = batch.shares(batch.weights)
    sampled = np.array([nbest.kind is not ListKind.BEAM for nbest in batch.lists], np.bool_)
    counts = batch.sum_by_row(np.ones(len(support)))
    # Each token, and each gap between two, is a place. A row changes a place at most once.
    lengths = 2 * batch.lengths[0] + 8
    first = (np.cumsum(lengths) - lengths + 2)[batch.list_of_edit]
    starts, ends = batch.spans[:2]
    places = first + 2 * starts + (ends > starts)
    changed = np.bincount(places, support, lengths.sum()).astype(np.float64)
    of_list = np.bincount(batch.list_of_edit, support, len(batch.sources)).astype(np.float64)
    return {
        "support": support,
        "support:rivals": changed[places] - support,
        "support:before": changed[places - 1] + changed[places - 2],
        "support:after": changed[places + 1] + changed[places + 2],
        "support:others": of_list[batch.list_of_edit] - support,
        "rivals": np.bincount(places)[places] - 1.0,
        "rival-rank": np.where(sampled[batch.list_of_edit], 0.0, batch.ranks[batch.rival_rows]),
        "company": counts[batch.best_rows],
        "company:rival": counts[batch.best_rows] - counts[batch.rival_rows],
    }


def hypothesis_agreement(batch: Batch, _: Resources) -> Columns:
    """Return the support of a hypothesis's edits, and of those that it does not make."""
    columns = {}
    for name, shares in [
        ("votes", batch.shares((~batch.added).astype(np.float64))),
        ("support", batch.shares(batch.weights)),
    ]:
        of_row = batch.sum_by_row(shares)
        of_list = np.bincount(batch.list_of_edit, shares, len(batch.sources))
        columns[f"agreement:{name}"] = of_row
        columns[f"agreement:{name}-missed"] = of_list[batch.list_of_row] - of_row
    return columns
