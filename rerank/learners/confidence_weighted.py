"""Confidence-weighted linear classification (Dredze, Crammer and Pereira 2008)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rerank import _native


class SparseRows(NamedTuple):
    """Examples with the same number of active features each, and no feature twice in a row."""

    columns: NDArray[np.int32]
    values: NDArray[np.float32]

    def dot(self, weights: NDArray[np.float64]) -> NDArray[np.float64]:
        products: NDArray[np.float64] = (weights[self.columns] * self.values).sum(axis=1)
        return products


def train_confidence_weighted(
    rows: SparseRows,
    labels: NDArray[np.bool_],
    dimensions: int,
    *,
    phi: float = 1.0,
    runs: int = 1,
    seed: int = 0,
) -> NDArray[np.float64]:
    """Return the weights, averaged over every step of `runs` passes, each in another order.

    Each weight has a variance, 1 at first, that shrinks as its feature is seen, so rare
    features move most. An example is fitted until its margin is `phi` times the margin's variance.
    That holds for mislabelled examples too, so on noisy data the averaging matters.
    """
    random = np.random.default_rng(seed)
    total = np.zeros(dimensions)
    for _ in range(runs):
        order = random.permutation(len(labels))
        total += _native.fit_confidence_weighted(*rows, labels, order, dimensions, phi, 1.0)[0]
    return total / runs
