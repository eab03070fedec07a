"""Sparse features that are each worth 1, in half the memory of a sparse matrix."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rerank import _native

if TYPE_CHECKING:
    from scipy.sparse import csr_array


class Indicators(NamedTuple):
    """Row r has columns[firsts[r]:firsts[r + 1]]. A column that is there twice is worth 2."""

    columns: NDArray[np.uint32]
    firsts: NDArray[np.int64]
    width: int
    """Columns from this one on have no weight."""

    def by_row(self, weights: NDArray[np.float64]) -> NDArray[np.float64]:
        """The sum of each row's weights."""
        return _native.sum_by_row(*self, weights)

    def by_column(self, amounts: NDArray[np.float64]) -> NDArray[np.float64]:
        """For each column, the sum of the amounts of the rows that have it."""
        return _native.sum_by_column(*self, amounts)

    def take(self, rows: NDArray[np.int64]) -> "Indicators":
        starts = self.firsts[rows]
        sizes = self.firsts[rows + 1] - starts
        firsts = np.concatenate([[0], np.cumsum(sizes)])
        columns = np.empty(firsts[-1], np.uint32)
        for at in range(0, len(rows), step := 100_000):  # Or the indices would be most of memory.
            some = slice(at, min(at + step, len(rows)))
            places = np.arange(firsts[some.start], firsts[some.stop])
            shifts = np.repeat(starts[some] - firsts[some], sizes[some])
            columns[places] = self.columns[places + shifts]
        return Indicators(columns, firsts, self.width)

    def as_matrix(self) -> "csr_array":
        from scipy.sparse import csr_array

        columns = np.minimum(self.columns, self.width).view(np.int32)
        parts = (np.ones(len(columns), np.float32), columns, self.firsts)
        return csr_array(parts, shape=(len(self.firsts) - 1, self.width + 1))[:, : self.width]
