"""Cross-validation: scoring each row with a model that did not learn from its fold."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from rerank.learners.pool import Vector
from rerank.parallel import map_threads


def held_out_scores(
    folds: NDArray[np.int64], score: Callable[[NDArray[np.bool_]], Vector], jobs: int | None = 1
) -> Vector:
    """`score` is given the rows of one fold. It learns from the others, and scores those."""
    masks = [folds == fold for fold in np.unique(folds)]
    scores = np.zeros(len(folds))
    for held, found in zip(masks, map_threads(score, masks, jobs), strict=True):
        scores[held] = found
    return scores
