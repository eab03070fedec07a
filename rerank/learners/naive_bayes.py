"""Naive Bayes over hashed features, with the priors left to the caller."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rerank.learners.pool import Vector

Keys = NDArray[np.uint64]

_CLASS_BITS = np.uint64(6)
_SMOOTHING = 3.0
_MOST_HELD = 20_000_000


class NaiveBayes(NamedTuple):
    keys: Keys
    """Sorted. Each is a feature's hash, with a class in its last bits."""
    counts: NDArray[np.float32]
    totals: Vector
    """The examples of each class."""

    @classmethod
    def from_counts(
        cls, batches: Iterable[tuple[Keys, NDArray[np.uint8], NDArray[np.float32]]], totals: Vector
    ) -> "NaiveBayes":
        """From features, each with a class and a count. `totals` is read after the last."""
        held = [(np.zeros(0, np.uint64), np.zeros(0, np.float32))]
        for features, labels, counts in batches:
            held.append(_summed([(features >> _CLASS_BITS << _CLASS_BITS | labels, counts)]))
            if sum(len(keys) for keys, _ in held[1:]) > max(_MOST_HELD, len(held[0][0])):
                held = [_summed(held)]
        return cls(*_summed(held), totals.copy())

    def pruned(self, most: int) -> "NaiveBayes":
        """Without the lowest counts, if there are more than so many."""
        if len(self.keys) <= most:
            return self
        kept = self.counts > np.partition(self.counts, -most - 1)[-most - 1]
        return NaiveBayes(self.keys[kept], self.counts[kept], self.totals)

    @property
    def log_priors(self) -> Vector:
        shares: Vector = np.log((self.totals + 1) / (self.totals + 1).sum())
        return shares

    def log_likelihoods(self, features: Keys) -> Vector:
        """For each row and class, the sum of log p(feature | class) / p(feature).

        Each feature's counts are smoothed towards the priors, so one never seen says nothing.
        """
        classes, priors = len(self.totals), np.exp(self.log_priors)
        if not len(self.keys):
            return np.zeros((len(features), classes))
        wanted = (features >> _CLASS_BITS << _CLASS_BITS).ravel()
        counts = np.zeros((len(wanted), classes))
        rows, places = np.arange(len(wanted)), np.searchsorted(self.keys, wanted)
        while len(rows):
            found = self.keys[places.clip(max=len(self.keys) - 1)] - wanted[rows]
            same = (found < classes) & (places < len(self.keys))
            rows, places = rows[same], places[same]
            counts[rows, found[same]] = self.counts[places]
            places += 1
        ratios = (counts / priors + _SMOOTHING) / (counts.sum(axis=1, keepdims=True) + _SMOOTHING)
        sums: Vector = np.log(ratios).reshape(*features.shape, classes).sum(axis=1)
        return sums


def _summed(parts: list[tuple[Keys, NDArray[np.float32]]]) -> tuple[Keys, NDArray[np.float32]]:
    keys, counts = (np.concatenate(column) for column in zip(*parts, strict=True))
    order = np.argsort(keys, kind="stable" if len(parts) > 1 else None)
    keys = keys[order]
    firsts = np.flatnonzero(np.append(True, keys[1:] != keys[:-1])[: len(keys)])
    return keys[firsts], np.add.reduceat(counts[order], firsts) if len(keys) else counts
