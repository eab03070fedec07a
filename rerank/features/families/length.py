"""A hypothesis's length beside others."""

import numpy as np

from rerank.features.batch import Batch
from rerank.features.family import Columns, Resources


def length_ratios(batch: Batch, _: Resources) -> Columns:
    """In tokens, over the source, and the list's best, longest and shortest; each at least 1."""
    lengths = np.array([len(text.split()) for text in batch.texts], np.float64)
    others = {
        "source": np.array([len(nbest.source.split()) for nbest in batch.lists]),
        "best": lengths[batch.offsets[:-1]],
        "longest": np.maximum.reduceat(lengths, batch.offsets[:-1]),
        "shortest": np.minimum.reduceat(lengths, batch.offsets[:-1]),
    }
    return {
        f"length:{name}": lengths / other.clip(1)[batch.list_of_row]
        for name, other in others.items()
    }
