"""Every derivation that tuning has seen, with its features and its metric's statistics."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from rerank import _native
from rerank.decoder.decoded import Derivations
from rerank.decoder.sparse import SET_SIZE
from rerank.decoder.tuning.pool_rows import Rows, joined, merged, row_offsets, set_aside, split
from rerank.decoder.weights import Weights
from rerank.learners import Indicators, Pool, Vector
from rerank.metrics import Metric
from rerank.parallel import overlapped
from rerank.text import AnnotatedSentence

_LEAST_SENTENCES = 2
"""A sparse feature in fewer sentences' lists than this can only memorise, and gets no weight."""


class TuningPool:
    """One hypothesis can have several derivations, each with its own features.

    `columns` are those of the dense features among the decoder's. If the sparse weights are not to
    be learnt, those of `first` give one more dense feature for each set.
    """

    def __init__(
        self,
        gold: Sequence[AnnotatedSentence],
        metric: Metric,
        columns: Sequence[int],
        first: Weights,
        learn_sparse: bool,
    ) -> None:
        self._gold = gold
        self._metric = metric
        self._columns = columns
        self._first = first
        self._learn_sparse = learn_sparse
        self._blocks: dict[int, Rows] = {}
        """By the first sentence of each batch."""
        self._added = 0
        self._pool: Pool | None = None
        self._whole: Rows = {}
        # Sparse features are held by numbers of their own, in which those with weights come first.
        self._numbers = np.arange(len(first.sparse), dtype=np.uint32)
        self._used = np.zeros(0, np.int64)

    def add(self, batches: Iterable[Derivations], jobs: int | None = 1) -> tuple[float, float]:
        """Add a list for each sentence, in the same batches each time.

        Returns the score of their 1-best, and the share of their texts that is new. Let go of the
        last `arrays` first, or they are held twice.
        """
        if self._pool:
            self._pool = None
            self._blocks = split(self._whole, list(self._blocks))
        self._added = 0
        best, new, listed = zip(*overlapped(self._add_batch, batches, jobs), strict=True)
        return float(self._metric.evaluate(np.atleast_2d(sum(best)))[0]), sum(new) / sum(listed)

    def _add_batch(self, found: Derivations) -> tuple[Vector, int, int]:
        first, self._added = self._added, self._added + len(found.lists.texts)
        sizes = list(map(len, found.lists.texts))
        texts = [text for listed in found.lists.texts for text in listed]
        sentences = np.repeat(np.arange(first, first + len(sizes), dtype=np.uint32), sizes)
        rows: Rows = {
            "sentences": sentences,
            "texts": _native.hash_values("", texts) + sentences,
            "features": found.lists.features[:, self._columns].astype(np.float32),
            "sizes": found.sparse_sizes,
            "sparse": self._numbers[found.sparse],
        }
        old = self._blocks.get(first)
        known = dict(zip(old["texts"].tolist(), old["statistics"], strict=True)) if old else {}
        before, keys, firsts = len(known), rows["texts"].tolist(), np.cumsum([0, *sizes])
        for at, (start, end) in enumerate(pairwise(firsts.tolist()), first):
            if new := {keys[n]: texts[n] for n in range(start, end) if keys[n] not in known}:
                statistics = self._metric.statistics(self._gold[at], list(new.values()))
                known.update(zip(new, statistics, strict=True))
        rows["statistics"] = np.array([known[key] for key in keys], np.float64)
        self._blocks[first] = set_aside(merged([old, rows] if old else [rows]))
        return rows["statistics"][firsts[:-1]].sum(axis=0), len(known) - before, len(keys)

    def arrays(self) -> Pool:
        """Also fixes what the places in a vector of weights stand for, until the next `add`."""
        self._pool = self._pool or self._as_pool()
        return self._pool

    def _as_pool(self) -> Pool:
        hashed = self._first.sparse
        if len(hashed) and self._learn_sparse:
            self._choose_sparse()
        rows = self._whole = joined(list(self._blocks.values()))
        offsets = np.searchsorted(rows["sentences"], np.arange(len(self._gold) + 1))
        pool = Pool(rows["features"], rows["statistics"], offsets)
        firsts = row_offsets(rows["sizes"])
        if len(hashed) and not self._learn_sparse:
            every = Indicators(rows["sparse"], firsts, len(hashed))
            sums = [every.by_row(self._only(at)) for at in range(len(hashed) // SET_SIZE)]
            both = np.hstack((pool.features, np.column_stack(sums)), dtype=np.float32)
            return pool._replace(features=both)
        sparse = Indicators(rows["sparse"], firsts, len(self._used))
        return pool._replace(sparse=sparse) if len(self._used) else pool

    def _choose_sparse(self) -> None:
        counts = np.zeros(len(self._numbers), np.int64)
        for rows in self._blocks.values():
            owners = np.repeat(rows["sentences"], rows["sizes"]).astype(np.int64)
            pairs = np.sort(owners << 32 | rows["sparse"])
            distinct = pairs[np.diff(pairs, prepend=-1) > 0]
            counts += np.bincount(distinct.astype(np.uint32), minlength=len(counts))
        used = counts[self._numbers] >= np.where(self._first.sparse == 0, _LEAST_SENTENCES, 1)
        self._used = np.flatnonzero(used)
        numbers = np.where(used, np.cumsum(used), len(self._used) + np.cumsum(~used)) - 1
        changes = np.empty_like(self._numbers)
        changes[self._numbers] = numbers
        for rows in self._blocks.values():
            rows["sparse"][:] = changes[rows["sparse"]]
        self._numbers = numbers.astype(np.uint32)

    def _only(self, number: int) -> NDArray[np.float64]:
        """The first sparse weights of one set, and zeros for the others."""
        hashed = self._first.sparse.astype(np.float64)
        return np.where(np.arange(len(hashed)) // SET_SIZE == number, hashed, 0)

    def to_vector(self, weights: Weights) -> Vector:
        rest = weights.sparse[self._used]
        if not self._learn_sparse:
            sizes = [
                np.abs(w.sparse).reshape(-1, SET_SIZE).sum(axis=1) for w in (weights, self._first)
            ]
            rest = sizes[0] / np.where(sizes[1] > 0, sizes[1], 1)
        return np.concatenate([list(weights.dense.values()), rest], dtype=np.float64)

    def from_vector(self, vector: Vector) -> Weights:
        dense, rest = np.split(vector, [len(self._columns)])
        sparse = self._first.sparse.copy()
        if self._learn_sparse:
            sparse[self._used] = rest
        else:
            sparse *= np.repeat(rest, SET_SIZE)
        return Weights(dict(zip(self._first.dense, dense.tolist(), strict=True)), sparse)
