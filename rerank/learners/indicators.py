"""Sparse features that are each worth 1, in half the memory of a sparse matrix."""

from typing import TYPE_CHECKING, NamedTuple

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
