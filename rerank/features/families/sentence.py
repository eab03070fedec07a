"""Scores of whole hypotheses beside their list and source (Hildebrand and Vogel 2008)."""

import numpy as np

from rerank import _native
from rerank.features.batch import Batch
from rerank.features.family import Columns, Resources


def adaptive_scores(batch: Batch, _: Resources) -> Columns:
    """For orders 2 to 6, the mean log relative frequency of a hypothesis's n-grams in its list."""
    scores = _native.score_adaptively(batch._words)
    return {f"adaptive:{order}": column for order, column in enumerate(scores.T, 2)}


def lexicon_scores(batch: Batch, resources: Resources) -> Columns:
    """How well the words of a hypothesis and of its source explain each other."""
    assert resources.lexicon
    scores = resources.lexicon._native.score(batch._words)
    columns = zip(resources.lexicon.COLUMNS, scores.T, strict=True)
    return {f"lexicon:{name}": column for name, column in columns}


def length_ratios(batch: Batch, _: Resources) -> Columns:
    """In tokens, over the source, and the list's best, longest and shortest; each at least 1."""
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
