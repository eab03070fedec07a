"""These features say what else the systems change near an edit, and in its sentence."""

import numpy as np

from rerank.features.batch import Batch
from rerank.features.families.systems import Pairs, who_makes
from rerank.features.family import Column, Columns, Resources

_GAPS = {"touching": (0, 0), "close": (1, 1), "near": (2, 4)}
"""The least and the most tokens between two edits, for each kind of neighbour."""


def edit_surroundings(batch: Batch, resources: Resources) -> Columns:
    """Describe nearby edits: part of one system's rewriting is less sure than its votes say."""
    makers, pairs = who_makes(batch, resources), Pairs.within(batch, _GAPS["near"][1])
    votes = makers.sum(axis=1)
    minority = 2 * votes < len(resources.systems)
    follows = (makers[pairs.edits] <= makers[pairs.others]).all(axis=1)
    columns: dict[str, Column] = {}
    for name, (least, most) in _GAPS.items():
        near = (least <= pairs.gaps) & (pairs.gaps <= most)
        anyone = pairs.any_other(near, makers)
        few = pairs.any_other(near & minority[pairs.others], makers)
        columns[f"{name}:proposers"] = (anyone & makers).sum(axis=1) / votes
        columns[f"{name}:others"] = (anyone & ~makers).mean(axis=1)
        columns[f"{name}:minority"] = (few & makers).sum(axis=1) / votes
        tied = np.isin(np.arange(len(votes)), pairs.edits[near & follows])
        columns[f"{name}:tied"] = tied.astype(float)
    lists = batch.list_of_edit
    sizes = batch.sum_by_row(np.ones(len(votes))).reshape(len(batch.lists), -1)[lists]
    return columns | {
        "sentence:tokens": np.log1p(batch.lengths[0][lists]),
        "sentence:edits": np.log(np.bincount(lists)[lists]),
        "sentence:majority": np.log1p(np.bincount(lists, ~minority)[lists]),
        "sentence:own": (makers * np.log(sizes.clip(1))).sum(axis=1) / votes,
        "sentence:kept": (sizes == 0).mean(axis=1),
    }
