"""An explanation says which features weighed most for each edit that a model made."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from rerank.batching import LISTS_A_BATCH, batched
from rerank.features import Batch
from rerank.learners import Vector
from rerank.nbest import NBest
from rerank.selection.correction import Reasons

_MOST_REASONS = 5


def explain_decoder(weights: Mapping[str, float], lists: Sequence[NBest]) -> Iterator[Reasons]:
    """Yield each feature's part in the lead of an edit's best hypothesis over the best without."""
    for batch in map(Batch, batched(map(NBest.top, lists), LISTS_A_BATCH)):
        effects = {}
        for name, weight in weights.items():
            values = np.array([h.features.get(name, 0.0) for h in batch.hypotheses])
            effects[name] = weight * (values[batch.best_rows] - values[batch.rival_rows])
        yield from largest_effects(batch, effects)


def largest_effects(batch: Batch, effects: Mapping[str, Vector]) -> list[Reasons]:
    names = list(effects)
    matrix = np.column_stack([np.zeros((len(batch.proposals), 0)), *effects.values()]).round(2)
    largest = np.argsort(-np.abs(matrix), kind="stable")[:, :_MOST_REASONS]
    rows = zip(matrix.tolist(), largest.tolist(), strict=True)
    reasons = ([(names[index], row[index]) for index in top if row[index]] for row, top in rows)
    return [{p.edit: next(reasons) for p in proposals} for proposals in batch.by_list]
