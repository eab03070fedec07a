"""How far the rest of a list agrees with an edit, or with a hypothesis."""

import numpy as np

from rerank.features.batch import Batch, Numbers
from rerank.features.family import Columns, Resources


def edit_votes(batch: Batch, _: Resources) -> Columns:
    """The share of the hypotheses that make the edit."""
    return {"votes": _shares(batch, np.ones(len(batch.texts)))}


def edit_agreement(batch: Batch, _: Resources) -> Columns:
    """The edit's support, that of the edits at and near its place, and the company it keeps."""
    support = _support(batch)
    sampled = np.array([nbest.sampled for nbest in batch.lists], np.bool_)
    counts = batch.sum_by_row(np.ones(len(support)))
    # Each token, and each gap between two, is a place. A row changes a place at most once.
    lengths = np.array([2 * nbest.source.count(" ") + 8 for nbest in batch.lists], np.int64)
    first = (np.cumsum(lengths) - lengths + 2)[batch.list_of_edit]
    spans = np.array([p.edit[:2] for p in batch.proposals], np.int64).reshape(-1, 2)
    places = first + 2 * spans[:, 0] + (spans[:, 1] > spans[:, 0])
    changed = np.bincount(places, support, lengths.sum()).astype(np.float64)
    everything = np.bincount(batch.list_of_edit, support, len(batch.lists)).astype(np.float64)
    return {
        "support": support,
        "support:rivals": changed[places] - support,
        "support:before": changed[places - 1] + changed[places - 2],
        "support:after": changed[places + 1] + changed[places + 2],
        "support:others": everything[batch.list_of_edit] - support,
        "rivals": np.bincount(places)[places] - 1.0,
        "rival-rank": np.where(sampled[batch.list_of_edit], 0.0, batch.ranks[batch.rival_rows]),
        "company": counts[batch.best_rows],
        "company:rival": counts[batch.best_rows] - counts[batch.rival_rows],
    }


def hypothesis_agreement(batch: Batch, _: Resources) -> Columns:
    """The support of a hypothesis's edits, and of those that it does not make."""
    columns = {}
    for name, shares in [
        ("votes", _shares(batch, (~batch.added).astype(np.float64))),
        ("support", _support(batch)),
    ]:
        own = batch.sum_by_row(shares)
        everything = np.bincount(batch.list_of_edit, shares, len(batch.lists))
        columns[f"agreement:{name}"] = own
        columns[f"agreement:{name}-missed"] = everything[batch.list_of_row] - own
    return columns


def _support(batch: Batch) -> Numbers:
    weights = np.array([w for nbest in batch.lists for w in nbest.weights], np.float64)
    return _shares(batch, np.where(batch.added, 0, weights))


def _shares(batch: Batch, weights: Numbers) -> Numbers:
    return batch.sum_by_edit(weights) / batch.sum_by_list(weights)[batch.list_of_edit]
