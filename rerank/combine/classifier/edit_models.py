"""These models turn an edit's features into a score, which is higher if it is likelier right."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from rerank.features.encoding import Compact, Encoding
from rerank.features.family import require_columns
from rerank.learners import Trees, Vector
from rerank.learners.logistic import NamedWeights

AnyColumns: TypeAlias = Mapping[str, Any]
"""Columns whose categories are either words or hashes, as the model needs them."""


class LinearScorer(NamedTuple):
    encoding: Encoding
    weights: Vector

    def __call__(self, columns: Compact) -> Vector:
        return self.encoding.weigh(columns, self.weights)


class TreeInputs(NamedTuple):
    """The columns that trees read: numbers, and categories of which there are only a few."""

    numbers: Sequence[str]
    categories: Mapping[str, NDArray[np.uint64]]
    """The sorted hashes of each column's categories."""

    def matrix(self, columns: Compact, linear_scores: Vector) -> NDArray[np.float32]:
        """Stack the categories (by index from 1, or else 0), the linear score and the numbers."""
        require_columns(columns, [*self.categories, *self.numbers])
        codes = []
        for name, known in self.categories.items():
            indices = np.searchsorted(known, columns[name]).clip(max=len(known) - 1)
            codes.append((1 + indices) * (known[indices] == columns[name]))
        parts = [*codes, linear_scores, *(columns[name] for name in self.numbers)]
        return np.array(parts, np.float32).T


class TreeScorer(NamedTuple):
    """Trees cannot tell thousands of words apart, so they get a linear model's view of them."""

    linear: LinearScorer
    inputs: TreeInputs
    trees: Trees

    def __call__(self, columns: Compact) -> Vector:
        return self.trees(self.inputs.matrix(columns, self.linear(columns)))


class LogisticScorer(NamedTuple):
    weights: NamedWeights

    def __call__(self, columns: AnyColumns) -> Vector:
        require_columns(columns, [*self.weights.numbers, *self.weights.categories])
        return self.weights.log_odds(columns)


EditModel: TypeAlias = LinearScorer | TreeScorer | LogisticScorer
