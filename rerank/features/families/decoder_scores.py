"""The unweighted features that came with a list."""

import numpy as np

from rerank.features.batch import Batch
from rerank.features.family import Columns, Resources


def hypothesis_scores(batch: Batch, resources: Resources) -> Columns:
    """Each less that of the list's best, so an added source, which has none, can have zeros."""
    values = batch.given_features(resources.list_features)
    relative = np.where(batch.added[:, None], 0, values - batch.first_of(values))
    return {f"decoder:{name}": relative[:, at] for at, name in enumerate(resources.list_features)}


def edit_scores(batch: Batch, resources: Resources) -> Columns:
    """Those of the best hypothesis with the edit, less those of the best one without it."""
    values = batch.given_features(resources.list_features)
    gains = values[batch.best_rows] - values[batch.rival_rows]
    return {f"decoder:{name}": gains[:, at] for at, name in enumerate(resources.list_features)}
