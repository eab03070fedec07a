"""Language models made from the list itself (Hildebrand and Vogel 2008)."""

from rerank import _native
from rerank.features.batch import Batch
from rerank.features.family import Columns, Resources


def adaptive_scores(batch: Batch, _: Resources) -> Columns:
    """For orders 2 to 6, the mean log relative frequency of a hypothesis's n-grams in its list."""
    scores = _native.score_adaptively([[h.text for h in nbest.hypotheses] for nbest in batch.lists])
    return {f"adaptive:{order}": column for order, column in enumerate(scores.T, 2)}
