"""Minimisation of a smooth loss of the hypotheses' scores, with a penalty on the weights."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from rerank.learners.blas import one_thread
from rerank.learners.pool import Pool, Vector

Loss: TypeAlias = Callable[[Vector], tuple[float, Vector]]
"""A function from each row's score to the loss, and its derivative by each score."""


def descend(
    pool: Pool, loss: Loss, start: Vector, centre: Vector, penalties: Vector, steps: int
) -> Vector:
    """Minimise by L-BFGS the loss, plus each `penalty * (weight - centre) ** 2 / 2`."""
    from scipy.optimize import minimize

    basis, scales = _conditioning(pool, penalties)

    def weights_at(point: Vector) -> Vector:
        dense, sparse = np.split(point, [len(basis)])
        weights: Vector = start + np.concatenate([basis @ dense, scales * sparse])
        return weights

    def evaluate(point: Vector) -> tuple[float, Vector]:
        weights = weights_at(point)
        value, slopes = loss(pool.scores(weights))
        pull = penalties * (weights - centre)
        dense, sparse = np.split(pool.weighted_sum(slopes) + pull, [len(basis)])
        gradient = np.concatenate([dense @ basis, scales * sparse])
        return value + float(pull @ (weights - centre)) / 2, gradient

    with one_thread():
        options: Any = {"maxiter": steps, "maxfun": 2 * steps, "ftol": 1e-7}
        result = minimize(
            evaluate, np.zeros(len(start)), jac=True, method="L-BFGS-B", options=options
        )
        return weights_at(result.x)


def _conditioning(pool: Pool, penalties: Vector) -> tuple[Vector, Vector]:
    """Find coordinates in which the loss curves about equally every way, which saves most steps.

    Dense features are strongly correlated, and sparse ones differ in frequency by thousands.
    """
    sentences, rows = len(pool.offsets) - 1, len(pool.features)
    share = 0.1 * sentences / rows
    sample = np.arange(0, rows, max(1, rows // 100_000))
    first_rows = pool.offsets[np.searchsorted(pool.offsets, sample, side="right") - 1]
    differences = (pool.features[sample] - pool.features[first_rows]).astype(np.float64)
    dense, sparse = np.split(penalties, [differences.shape[1]])
    curvature = np.einsum("ij,ik->jk", differences, differences) * share * rows / len(sample)
    values, vectors = np.linalg.eigh(curvature + np.diag(dense + 1e-3))
    if pool.sparse is not None:
        sparse = sparse + share * pool.sparse.by_column(np.ones(rows))
    return vectors / np.sqrt(values), 1 / np.sqrt(sparse)
