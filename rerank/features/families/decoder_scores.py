"""The unweighted features that came with a list."""

from itertools import chain, compress
from operator import itemgetter

import numpy as np

from rerank.features.batch import Batch, Numbers
from rerank.features.family import Columns, Resources


def hypothesis_scores(batch: Batch, resources: Resources) -> Columns:
    """Each less that of the list's best, so an added source, which has none, can have zeros."""
    values = _matrix(batch, resources)
    relative = np.where(batch.added[:, None], 0, values - batch.first_of(values))
    return {f"decoder:{name}": relative[:, at] for at, name in enumerate(resources.list_features)}


def edit_scores(batch: Batch, resources: Resources) -> Columns:
    """Those of the best hypothesis with the edit, less those of the best one without it."""
    values = _matrix(batch, resources)
    gains = values[batch.best_rows] - values[batch.rival_rows]
    return {f"decoder:{name}": gains[:, at] for at, name in enumerate(resources.list_features)}


def _matrix(batch: Batch, resources: Resources) -> Numbers:
    names = resources.list_features
    values, pick = np.zeros((len(batch.texts), len(names))), itemgetter(*names)
    try:
        rows = [pick(h.features) for h in compress(batch.hypotheses, (~batch.added).tolist())]
    except KeyError as error:
        present = np.array([error.args[0] in h.features for h in batch.hypotheses])
        batch.require(f"feature {error.args[0]}", present)
    flat = chain.from_iterable(rows) if len(names) > 1 else rows
    values[~batch.added] = np.fromiter(flat, np.float64).reshape(-1, len(names))
    return np.nan_to_num(values).clip(-1e15, 1e15)
