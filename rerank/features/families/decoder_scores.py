"""These are the unweighted features that came with a list."""

import numpy as np

from rerank.features.batch import Batch
from rerank.features.family import Columns, Resources


def hypothesis_scores(batch: Batch, resources: Resources) -> Columns:
    """Subtract the features of the list's best, so that an added source can have zeros."""
    values = batch.list_features(resources.list_features)
    relative = np.where(batch.added[:, None], 0, values - batch.first_of(values))
    return {f"decoder:{name}": relative[:, i] for i, name in enumerate(resources.list_features)}


def edit_scores(batch: Batch, resources: Resources) -> Columns:
    """Return the features of the best hypothesis with the edit, less those of the best without."""
    values = batch.list_features(resources.list_features)
    gains = values[batch.best_rows] - values[batch.rival_rows]
    return {f"decoder:{name}": gains[:, i] for i, name in enumerate(resources.list_features)}
