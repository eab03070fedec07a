"""Naive Bayes over hashed features, with the priors left to the caller."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rerank.learners.pool import Vector

Keys = NDArray[np.uint64]

_CLASS_BITS = np.uint64(6)
_SMOOTHING = 3.0
_MAX_UNMERGED = 20_000_000


class NaiveBayes(NamedTuple):
    keys: Keys
    """The sorted hashes of features, each with a class in its last bits."""
    counts: NDArray[np.float32]
    totals: Vector
    """The number of examples of each class."""

    @classmethod
    def from_counts(
        cls, batches: Iterable[tuple[Keys, NDArray[np.uint8], NDArray[np.float32]]], totals: Vector
    ) -> "NaiveBayes":
        """Sum batches of features, classes and counts. `totals` is read after the last batch."""
        parts = [(np.zeros(0, np.uint64), np.zeros(0, np.float32))]
        for features, labels, counts in batches:
            parts.append(_sum_by_key([(features >> _CLASS_BITS << _CLASS_BITS | labels, counts)]))
            if sum(len(keys) for keys, _ in parts[1:]) > max(_MAX_UNMERGED, len(parts[0][0])):
                parts = [_sum_by_key(parts)]
        return cls(*_sum_by_key(parts), totals.copy())

    def pruned(self, limit: int) -> "NaiveBayes":
        """Drop the lowest counts, so that at most `limit` remain."""
        if len(self.keys) <= limit:
            return self
        kept = self.counts > np.partition(self.counts, -limit - 1)[-limit - 1]
        return NaiveBayes(self.keys[kept], self.counts[kept], self.totals)

    @property
    def log_priors(self) -> Vector:
        logs: Vector = np.log((self.totals + 1) / (self.totals + 1).sum())
        return logs

    def log_likelihoods(self, features: Keys) -> Vector:
        """Return the sum of log p(feature | class) / p(feature), for each row and class.

        Each feature's counts are smoothed towards the priors, so one never seen says nothing.
        """
        classes, priors = len(self.totals), np.exp(self.log_priors)
        if not len(self.keys):
            return np.zeros((len(features), classes))
        queries = (features >> _CLASS_BITS << _CLASS_BITS).ravel()
        counts = np.zeros((len(queries), classes))
        rows, indices = np.arange(len(queries)), np.searchsorted(self.keys, queries)
        while len(rows):
            labels = self.keys[indices.clip(max=len(self.keys) - 1)] - queries[rows]
            matches = (labels < classes) & (indices < len(self.keys))
            rows, indices = rows[matches], indices[matches]
            counts[rows, labels[matches]] = self.counts[indices]
            indices += 1
        ratios = (counts / priors + _SMOOTHING) / (counts.sum(axis=1, keepdims=True) + _SMOOTHING)
        sums: Vector = np.log(ratios).reshape(*features.shape, classes).sum(axis=1)
        return sums


def _sum_by_key(parts: list[tuple[Keys, NDArray[np.float32]]]) -> tuple[Keys, NDArray[np.float32]]:
    keys, counts = (np.concatenate(column) for column in zip(*parts, strict=True))
    order = np.argsort(keys, kind="stable" if len(parts) > 1 else None)
    keys = keys[order]
    starts = np.flatnonzero(np.append(True, keys[1:] != keys[:-1])[: len(keys)])
    return keys[starts], np.add.reduceat(counts[order], starts) if len(keys) else counts
