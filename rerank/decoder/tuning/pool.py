"""The pool of all derivations that tuning has seen, with their features and metric statistics."""

import mmap
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from rerank import _native
from rerank.decoder.decoded import Derivations
from rerank.decoder.sparse import SET_SIZE
from rerank.decoder.weights import Weights
from rerank.executor import overlapped
from rerank.learners import Indicators, Pool, Vector
from rerank.metrics import Metric
from rerank.text import AnnotatedSentence

Rows: TypeAlias = dict[str, NDArray[Any]]
"""Arrays with a row for each derivation.

They hold its sentence's index, a hash of that and its text, its dense features and its statistics.
`sizes` says how many of the `sparse` features belong to it.
"""


def merge(parts: Sequence[Rows]) -> Rows:
    """Merge rows, sorted stably by sentence, less repeats of a text and its dense features."""
    rows = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    keys = rows["texts"].copy()
    for column in (rows["features"].round(3) + np.float32(0)).view(np.uint32).T:
        keys = (keys ^ keys >> np.uint64(29) ^ column) * np.uint64(0x9E3779B97F4A7C15)
    kept = np.sort(np.unique(keys, return_index=True)[1])
    kept = kept[np.argsort(rows["sentences"][kept], kind="stable")]
    sparse = Indicators(rows.pop("sparse"), row_offsets(rows["sizes"]), 0).take(kept)
    return {name: values[kept] for name, values in rows.items()} | {"sparse": sparse.columns}


def mapped_copy(rows: Rows) -> Rows:
    """Copy rows to mapped memory, which unlike the heap's returns to the system when dropped."""
    copy: Rows = {}
    for name, values in rows.items():
        memory = mmap.mmap(-1, max(values.nbytes, 1), access=mmap.ACCESS_COPY)
        copy[name] = np.ndarray(values.shape, values.dtype, memory)
        copy[name][...] = values
    return copy


def join(blocks: Sequence[Rows]) -> Rows:
    whole: Rows = {}
    for name in list(blocks[0]):
        ends = np.cumsum([0, *(len(block[name]) for block in blocks)])
        whole[name] = np.empty((ends[-1], *blocks[0][name].shape[1:]), blocks[0][name].dtype)
        for block, (start, end) in zip(blocks, pairwise(ends), strict=True):
            whole[name][start:end] = block.pop(name)
    return whole


def split(whole: Rows, sentences: Sequence[int]) -> dict[int, Rows]:
    """Split the rows into blocks that start at these sentences."""
    cuts = np.searchsorted(whole["sentences"], sentences[1:])
    sparse_cuts = row_offsets(whole["sizes"])[cuts]
    blocks: dict[int, Rows] = {first: {} for first in sentences}
    for name in list(whole):
        pieces = np.split(whole.pop(name), sparse_cuts if name == "sparse" else cuts)
        for block, piece in zip(blocks.values(), pieces, strict=True):
            block |= mapped_copy({name: piece})
    return blocks


def row_offsets(sizes: NDArray[np.uint32]) -> NDArray[np.int64]:
    return np.concatenate([[0], np.cumsum(sizes, dtype=np.int64)])


_MIN_SENTENCES = 2
"""A sparse feature in fewer sentences' lists than this can only memorise, and gets no weight."""


class TuningPool:
    """A pool of derivations. One hypothesis can have several, each with its own features.

    `columns` are those of the dense features among the decoder's. If the sparse weights are not to
    be learnt, those of `initial` give one more dense feature for each set.
    """

    def __init__(
        self,
        gold: Sequence[AnnotatedSentence],
        metric: Metric,
        columns: Sequence[int],
        initial: Weights,
        learn_sparse: bool,
    ) -> None:
        self._gold = gold
        self._metric = metric
        self._columns = columns
        self._initial = initial
        self._learn_sparse = learn_sparse
        self._blocks: dict[int, Rows] = {}
        """The rows of each batch, keyed by the index of its first sentence."""
        self._added = 0
        self._pool: Pool | None = None
        self._all_rows: Rows = {}
        # Sparse features are renumbered: those with weights come first.
        self._numbers = np.arange(len(initial.sparse), dtype=np.uint32)
        self._used = np.zeros(0, np.int64)

    def add(self, batches: Iterable[Derivations], jobs: int | None = 1) -> tuple[float, float]:
        """Add a list for each sentence, in the same batches each time.

        Return the score of their 1-best, and the share of their texts that is new. Drop the last
        `arrays` first, or they are held twice.
        """
        if self._pool:
            self._pool = None
            self._blocks = split(self._all_rows, list(self._blocks))
        self._added = 0
        best, new, total = zip(*overlapped(self._add_batch, batches, jobs), strict=True)
        return float(self._metric.evaluate(np.atleast_2d(sum(best)))[0]), sum(new) / sum(total)

    def _add_batch(self, batch: Derivations) -> tuple[Vector, int, int]:
        first, self._added = self._added, self._added + len(batch.lists.texts)
        sizes = list(map(len, batch.lists.texts))
        texts = [text for hypotheses in batch.lists.texts for text in hypotheses]
        sentences = np.repeat(np.arange(first, first + len(sizes), dtype=np.uint32), sizes)
        rows: Rows = {
            "sentences": sentences,
            "texts": _native.hash_values("", texts) + sentences,
            "features": batch.lists.features[:, self._columns].astype(np.float32),
            "sizes": batch.sparse_sizes,
            "sparse": self._numbers[batch.sparse],
        }
        old = self._blocks.get(first)
        known = dict(zip(old["texts"].tolist(), old["statistics"], strict=True)) if old else {}
        known_before, keys, offsets = len(known), rows["texts"].tolist(), np.cumsum([0, *sizes])
        for sentence, (start, end) in enumerate(pairwise(offsets.tolist()), first):
            new = {keys[row]: texts[row] for row in range(start, end) if keys[row] not in known}
            if new:
                statistics = self._metric.statistics(self._gold[sentence], list(new.values()))
                known.update(zip(new, statistics, strict=True))
        rows["statistics"] = np.array([known[key] for key in keys], np.float64)
        self._blocks[first] = mapped_copy(merge([old, rows] if old else [rows]))
        return rows["statistics"][offsets[:-1]].sum(axis=0), len(known) - known_before, len(keys)

    def arrays(self) -> Pool:
        """Return the pool as arrays, and fix the layout of weight vectors until the next `add`."""
        self._pool = self._pool or self._as_pool()
        return self._pool

    def _as_pool(self) -> Pool:
        hashed = self._initial.sparse
        if len(hashed) and self._learn_sparse:
            self._choose_sparse()
        rows = self._all_rows = join(list(self._blocks.values()))
        offsets = np.searchsorted(rows["sentences"], np.arange(len(self._gold) + 1))
        pool = Pool(rows["features"], rows["statistics"], offsets)
        sparse_offsets = row_offsets(rows["sizes"])
        if len(hashed) and not self._learn_sparse:
            indicators = Indicators(rows["sparse"], sparse_offsets, len(hashed))
            set_count = len(hashed) // SET_SIZE
            sums = [indicators.by_row(self._weights_of_set(index)) for index in range(set_count)]
            features = np.hstack((pool.features, np.column_stack(sums)), dtype=np.float32)
            return pool._replace(features=features)
        sparse = Indicators(rows["sparse"], sparse_offsets, len(self._used))
        return pool._replace(sparse=sparse) if len(self._used) else pool

    def _choose_sparse(self) -> None:
        counts = np.zeros(len(self._numbers), np.int64)
        for rows in self._blocks.values():
            owners = np.repeat(rows["sentences"], rows["sizes"]).astype(np.int64)
            pairs = np.sort(owners << 32 | rows["sparse"])
            distinct = pairs[np.diff(pairs, prepend=-1) > 0]
            counts += np.bincount(distinct.astype(np.uint32), minlength=len(counts))
        used = counts[self._numbers] >= np.where(self._initial.sparse == 0, _MIN_SENTENCES, 1)
        self._used = np.flatnonzero(used)
        numbers = np.where(used, np.cumsum(used), len(self._used) + np.cumsum(~used)) - 1
        changes = np.empty_like(self._numbers)
        changes[self._numbers] = numbers
        for rows in self._blocks.values():
            rows["sparse"][:] = changes[rows["sparse"]]
        self._numbers = numbers.astype(np.uint32)

    def _weights_of_set(self, number: int) -> NDArray[np.float64]:
        """Return the initial sparse weights of one set, with zeros for the other sets."""
        hashed = self._initial.sparse.astype(np.float64)
        return np.where(np.arange(len(hashed)) // SET_SIZE == number, hashed, 0)

    def to_vector(self, weights: Weights) -> Vector:
        rest = weights.sparse[self._used]
        if not self._learn_sparse:
            sizes = [
                np.abs(w.sparse).reshape(-1, SET_SIZE).sum(axis=1) for w in (weights, self._initial)
            ]
            rest = sizes[0] / np.where(sizes[1] > 0, sizes[1], 1)
        return np.concatenate([list(weights.dense.values()), rest], dtype=np.float64)

    def from_vector(self, vector: Vector) -> Weights:
        dense, rest = np.split(vector, [len(self._columns)])
        sparse = self._initial.sparse.copy()
        if self._learn_sparse:
            sparse[self._used] = rest
        else:
            sparse *= np.repeat(rest, SET_SIZE)
        return Weights(dict(zip(self._initial.dense, dense.tolist(), strict=True)), sparse)
