"""An encoding turns named columns into the sparse rows of a linear model."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from rerank import _native
from rerank.features.edit_words import WordColumn
from rerank.features.family import Columns, require_columns
from rerank.learners import SparseRows

Compact: TypeAlias = Mapping[str, NDArray[np.float64] | NDArray[np.uint64]]
"""Columns with each category replaced by a 64-bit hash of it and its column's name."""

_KNOTS = 8
_BUCKET_SIZE = 8


def compact(columns: Columns) -> Compact:
    hashed: dict[str, Any] = {**columns}
    words = {name: column for name, column in hashed.items() if isinstance(column, WordColumn)}
    hashed.update(zip(words, _native.hash_words([*words.items()]), strict=True))
    return {
        name: _native.hash_values(name, column) if isinstance(column, list) else column
        for name, column in hashed.items()
    }


def stacked(parts: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
    """Join the rows of several batches, whether categories are words or hashes."""
    return {
        name: [*chain(*(part[name] for part in parts))]
        if isinstance(first, list)
        else np.concatenate([part[name] for part in parts])
        for name, first in (parts[0].items() if parts else ())
    }


@dataclass(frozen=True, eq=False)
class Encoding:
    """An encoding gives each category seen in training a dimension, and each number a few.

    A number is shared between the two nearest of its column's knots, which are quantiles. The model
    is then piecewise linear in it, and needs no scaling. Dimension 0 is the bias.
    """

    categories: NDArray[np.uint64]
    """The categories' hashes, sorted."""
    knots: Mapping[str, Sequence[float]]

    @classmethod
    def fit(cls, columns: Compact) -> "Encoding":
        hashes = [np.zeros(0, np.uint64)]
        knots = {}
        for name, column in columns.items():
            if column.dtype == np.uint64:
                hashes.append(np.unique(column.view(np.uint64)))
                continue
            quantiles = np.unique(np.quantile(column, np.linspace(0.001, 0.999, _KNOTS))).tolist()
            knots[name] = quantiles if len(quantiles) > 1 else [quantiles[0], quantiles[0] + 1]
        return cls(np.unique(np.concatenate(hashes)), knots)

    @property
    def dimensions(self) -> int:
        return 1 + len(self.categories) + sum(map(len, self.knots.values()))

    def encode(self, columns: Compact) -> SparseRows:
        return SparseRows(*_native.encode_columns(self._fields(columns)))

    def weigh(self, columns: Compact, weights: NDArray[np.float64]) -> NDArray[np.float64]:
        """Multiply the encoded rows by the weights, without making those rows."""
        return _native.weigh_columns(self._fields(columns), weights)

    def _fields(self, columns: Compact) -> tuple[Any, ...]:
        require_columns(columns, self.knots)
        hashes = [column for column in columns.values() if column.dtype == np.uint64]
        numbers, size = [columns[name] for name in self.knots], len(next(iter(columns.values())))
        return self.categories, self._buckets, [*self.knots.values()], hashes, numbers, size

    @cached_property
    def _buckets(self) -> NDArray[np.int64]:
        """Index the hashes by their first bits, which are spread evenly."""
        bits = (len(self.categories) // _BUCKET_SIZE).bit_length() + 1
        firsts = (self.categories >> np.uint64(64 - bits)).astype(np.int64)
        return np.append(0, np.bincount(firsts, minlength=2**bits).cumsum())
