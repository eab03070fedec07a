"""Cross-validation, in which each row is scored by a model trained without its fold."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from rerank.executor import map_threads
from rerank.learners.pool import Vector


def held_out_scores(
    folds: NDArray[np.int64], score: Callable[[NDArray[np.bool_]], Vector], jobs: int | None = 1
) -> Vector:
    """Score every row. `score` takes one fold's mask, trains on the rest, and scores the fold."""
    masks = [folds == fold for fold in np.unique(folds)]
    scores = np.zeros(len(folds))
    for mask, fold_scores in zip(masks, map_threads(score, masks, jobs), strict=True):
        scores[mask] = fold_scores
    return scores
