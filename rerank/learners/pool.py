"""The hypotheses that a linear model is tuned on, and what each is worth to a corpus's score."""

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from rerank import _native

if TYPE_CHECKING:
    from scipy.sparse import csr_array


_BATCH_ROWS = 100_000
"""Rows that are copied at once. The indices of all of them would fill most of memory."""


class Indicators(NamedTuple):
    """Row r has columns[offsets[r]:offsets[r + 1]]. A column that is there twice is worth 2."""

    columns: NDArray[np.uint32]
    offsets: NDArray[np.int64]
    width: int
    """Columns from this one on have no weight."""

    def by_row(self, weights: NDArray[np.float64]) -> NDArray[np.float64]:
        """Sum the weights of each row's columns."""
        return _native.sum_by_row(*self, weights)

    def by_column(self, amounts: NDArray[np.float64]) -> NDArray[np.float64]:
        """Sum, for each column, the amounts of the rows that have it."""
        return _native.sum_by_column(*self, amounts)

    def take(self, rows: NDArray[np.int64]) -> "Indicators":
        starts = self.offsets[rows]
        sizes = self.offsets[rows + 1] - starts
        offsets = np.concatenate([[0], np.cumsum(sizes)])
        columns = np.empty(offsets[-1], np.uint32)
        for first in range(0, len(rows), _BATCH_ROWS):
            batch = slice(first, min(first + _BATCH_ROWS, len(rows)))
            indices = np.arange(offsets[batch.start], offsets[batch.stop])
            shifts = np.repeat(starts[batch] - offsets[batch], sizes[batch])
            columns[indices] = self.columns[indices + shifts]
        return Indicators(columns, offsets, self.width)

    def as_matrix(self) -> "csr_array":
        from scipy.sparse import csr_array

        columns = np.minimum(self.columns, self.width).view(np.int32)
        parts = (np.ones(len(columns), np.float32), columns, self.offsets)
        return csr_array(parts, shape=(len(self.offsets) - 1, self.width + 1))[:, : self.width]


Vector: TypeAlias = NDArray[np.float64]
Objective: TypeAlias = Callable[[Vector], Vector]
"""A function from rows of summed statistics to the score of each, where higher is better."""


class Pool(NamedTuple):
    """A row for each hypothesis; sentence s has rows offsets[s] to offsets[s + 1], at least one.

    A vector of weights has those of `features`, and then those of `sparse`.
    """

    features: NDArray[np.float32]
    statistics: NDArray[np.float64]
    offsets: NDArray[np.int64]
    sparse: Indicators | None = None

    def select(self, rows: NDArray[np.bool_]) -> "Pool":
        """Select rows by a mask, which must keep or drop a sentence's rows together."""
        sizes = np.diff(self.offsets)[rows[self.offsets[:-1]]]
        sparse = None if self.sparse is None else self.sparse.take(np.flatnonzero(rows))
        return Pool(self.features[rows], self.statistics[rows], np.cumsum([0, *sizes]), sparse)

    def without(self, first: int, last: int, step: int = 1) -> "Pool":
        """Select every `step`th sentence, except those from `first` to `last`, exclusive."""
        numbers = np.arange(len(self.offsets) - 1)
        kept = (numbers % step == 0) & ((numbers < first) | (numbers >= last))
        return self.select(np.repeat(kept, np.diff(self.offsets)))

    def scores(self, weights: Vector) -> Vector:
        dense, sparse = np.split(weights, [self.features.shape[1]])
        # BLAS would make the last digits, and so the tuned weights, depend on its threads.
        products = np.einsum("ij,j->i", self.features, dense.astype(np.float32))
        scores: Vector = products.astype(np.float64)
        return scores if self.sparse is None else scores + self.sparse.by_row(sparse)

    def weighted_sum(self, amounts: Vector) -> Vector:
        """Sum the rows' features, each row times its amount."""
        single = amounts.astype(np.float32)
        parts = [np.einsum("ij,i->j", self.features, single)]
        if self.sparse is not None:
            parts.append(self.sparse.by_column(amounts))
        return np.concatenate(parts, dtype=np.float64)

    def sums(self, values: Vector) -> Vector:
        """Return, for each row, the sum of the values of its sentence."""
        return self.repeat_by_row(np.add.reduceat(values, self.offsets[:-1]))

    def repeat_by_row(self, by_sentence: Vector) -> Vector:
        """Repeat each sentence's value for each of its rows."""
        return np.repeat(by_sentence, np.diff(self.offsets), axis=0)

    def best_rows(self, scores: Vector) -> NDArray[np.int64]:
        """Return the first row with the highest score in each sentence."""
        best = np.flatnonzero(
            scores == self.repeat_by_row(np.maximum.reduceat(scores, self.offsets[:-1]))
        )
        return best[np.searchsorted(best, self.offsets[:-1])]

    def totals(self, weights: Vector) -> Vector:
        """Sum the statistics of the hypotheses that these weights choose."""
        totals: Vector = self.statistics[self.best_rows(self.scores(weights))].sum(axis=0)
        return totals

    def deviations(self) -> Vector:
        """Return each dense feature's deviation within sentences, or 1 if it never varies."""
        variances = [self._variance(column.astype(np.float64)) for column in self.features.T]
        return np.array([variance**0.5 if variance > 1e-10 else 1.0 for variance in variances])

    def gains(self, objective: Objective, totals: Vector) -> Vector:
        """Return what each row adds to the score of a corpus with these totals, to first order.

        Unlike a sentence's own score, this knows what a wrong edit costs in a sentence with no
        right one. Gains are standardized, so that their size does not depend on the metric.
        """
        steps = np.maximum(0.01 * totals, 1)
        scores = objective(np.vstack([totals, totals + np.diag(steps)]))
        slopes = (scores[1:] - scores[0]) / steps
        varying = np.ptp(self.statistics, axis=0) > 0
        if not slopes[varying].any():  # As when a corpus needs no edits, and is given some.
            return self.standardized(objective(self.statistics))
        return self.standardized(np.einsum("ij,j->i", self.statistics, slopes))

    def standardized(self, values: Vector) -> Vector:
        """Scale the rows' values to vary by 1 within a sentence."""
        return values / (math.sqrt(self._variance(values)) or 1.0)

    def _variance(self, values: Vector) -> float:
        means = np.add.reduceat(values, self.offsets[:-1]) / np.diff(self.offsets)
        return float(np.mean((values - self.repeat_by_row(means)) ** 2))
