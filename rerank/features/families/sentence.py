"""Whole hypotheses are scored beside their list and source (Hildebrand and Vogel 2008)."""

import numpy as np

from rerank import _native
from rerank.features.batch import Batch
from rerank.features.family import Columns, Resources


def adaptive_scores(batch: Batch, _: Resources) -> Columns:
    """Return the mean log relative frequency in its list of a hypothesis's 2- to 6-grams."""
    scores = _native.score_adaptively(batch._words)
    return {f"adaptive:{order}": column for order, column in enumerate(scores.T, 2)}


def lexicon_scores(batch: Batch, resources: Resources) -> Columns:
    """Score how well the words of a hypothesis and of its source explain each other."""
    assert resources.lexicon
    scores = resources.lexicon._native.score(batch._words)
    columns = zip(resources.lexicon.COLUMNS, scores.T, strict=True)
    return {f"lexicon:{name}": column for name, column in columns}


def length_ratios(batch: Batch, _: Resources) -> Columns:
    """Divide each row's tokens by those of the source, best, longest and shortest (at least 1)."""
    lengths = batch.lengths[1].astype(np.float64)
    others = {
        "source": batch.lengths[0],
        "best": lengths[batch.offsets[:-1]],
        "longest": np.maximum.reduceat(lengths, batch.offsets[:-1]),
        "shortest": np.minimum.reduceat(lengths, batch.offsets[:-1]),
    }
    return {
        f"length:{name}": lengths / other.clip(1)[batch.list_of_row]
        for name, other in others.items()
    }
