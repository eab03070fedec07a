"""The averaged perceptron (Freund and Schapire 1999), over rows of hashed features."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rerank import _native
from rerank.learners.pool import Vector

Hashes = NDArray[np.uint32]
"""Hashed features, with a row for each example. 0 stands for no feature."""


class Perceptron(NamedTuple):
    weights: NDArray[np.int16]
    unit: float
    classes: int

    def scores(self, features: Hashes) -> Vector:
        """Return the scores, with a column for each class."""
        sums = _native.score_classes(self.weights, features, self.classes)
        return sums.astype(np.float64) * self.unit


def train_perceptron(
    batches: Iterable[tuple[Hashes, NDArray[np.uint8]]],
    classes: int,
    size: int,
    *,
    group: int | None = None,
    margin: float = 0.0,
) -> Perceptron:
    """Train on batches of features and labels, in no more memory than a table of `size` weights.

    With `group`, classes come in runs of that length, and only those of its label's run compete for
    an example. An example causes an update unless its label leads by more than `margin`.
    """
    learner = _native.Perceptron(size, classes)
    for features, labels in batches:
        learner.learn(features, labels, group or classes, margin)
    means = learner.averaged()
    unit = max(float(means.max()), -float(means.min()), 1e-9) / np.iinfo(np.int16).max
    means /= unit
    return Perceptron(means.round(out=means).astype(np.int16), unit, classes)
