"""Every derivation that tuning has seen, with its features and its metric's statistics."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rerank.decoder.decoded import Derivations
from rerank.decoder.sparse import SET_SIZE
from rerank.decoder.weights import Weights
from rerank.learners.pool import Pool, Vector
from rerank.metrics import Metric
from rerank.text import AnnotatedSentence

if TYPE_CHECKING:
    from scipy.sparse import csr_array

_LEAST_SENTENCES = 2
"""A sparse feature in fewer sentences' lists than this can only memorise, and gets no weight."""


class _Rows(NamedTuple):
    sentences: NDArray[np.int64]
    features: NDArray[np.float32]
    statistics: NDArray[np.float64]
    sparse: NDArray[np.uint32]
    sparse_sizes: NDArray[np.uint32]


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
        # Both by hash, since the texts would take most of the memory.
        self._statistics: list[dict[int, Sequence[float]]] = [{} for _ in gold]
        self._seen: list[set[int]] = [set() for _ in gold]
        self._blocks: list[_Rows] = []
        self._used = np.zeros(0, np.int64)

    def add(self, batches: Iterable[Derivations]) -> tuple[float, float]:
        """Add a list for each sentence. Returns their 1-best's score, and the share that is new."""
        before = sum(map(len, self._statistics))
        best: list[Sequence[float]] = []
        listed = 0
        for found in batches:
            self._add_batch(len(best), found)
            numbered = enumerate(found.lists.texts, len(best))
            best += [self._statistics[at][hash(texts[0])] for at, texts in numbered]
            listed += len(found.lists.scores)
        score = self._metric.evaluate(np.array(best, np.float64).sum(axis=0, keepdims=True))[0]
        return float(score), (sum(map(len, self._statistics)) - before) / listed

    def _add_batch(self, first: int, found: Derivations) -> None:
        rows = enumerate(found.lists.features[:, self._columns].round(3) + 0.0)
        kept: list[list[int]] = []
        statistics = []
        for at, texts in enumerate(found.lists.texts, first):
            known, seen = self._statistics[at], self._seen[at]
            new = [text for text in texts if hash(text) not in known]
            known.update(
                zip(map(hash, new), self._metric.statistics(self._gold[at], new), strict=True)
            )
            kept.append([])
            for text, (row, values) in zip(texts, rows, strict=False):
                if (key := hash((text, values.tobytes()))) not in seen:
                    seen.add(key)
                    kept[-1].append(row)
                    statistics.append(known[hash(text)])
        if statistics:
            lists, *sparse = found.take(kept)
            sentences = np.repeat(np.arange(first, first + len(kept)), list(map(len, kept)))
            dense = lists.features[:, self._columns].astype(np.float32)
            self._blocks.append(_Rows(sentences, dense, np.array(statistics, np.float64), *sparse))

    def arrays(self) -> Pool:
        """Also fixes what the places in a vector of weights stand for, until the next call."""
        rows = _Rows(*map(np.concatenate, zip(*self._blocks, strict=True)))
        self._blocks = [rows]
        order = np.argsort(rows.sentences, kind="stable")
        offsets = np.searchsorted(rows.sentences[order], np.arange(len(self._gold) + 1))
        pool = Pool(rows.features[order], rows.statistics[order], offsets)
        hashed = self._first.sparse
        if not len(hashed):
            return pool
        firsts = np.concatenate([[0], np.cumsum(rows.sparse_sizes, dtype=np.int64)])
        matrix = _ones(rows.sparse, firsts, len(hashed))[order]
        if not self._learn_sparse:
            sums = [matrix @ self._only(at) for at in range(len(hashed) // SET_SIZE)]
            return pool._replace(features=np.column_stack([pool.features, *sums]))
        by_sentence = _ones(np.arange(len(order)), offsets, len(order)) @ matrix
        sentences = np.bincount(by_sentence.indices, minlength=len(hashed))
        self._used = np.flatnonzero(sentences >= np.where(hashed == 0, _LEAST_SENTENCES, 1))
        return pool._replace(sparse=matrix[:, self._used]) if len(self._used) else pool

    def _only(self, number: int) -> NDArray[np.float32]:
        """The first sparse weights of one set, and zeros for the others."""
        hashed = self._first.sparse
        return np.where(np.arange(len(hashed)) // SET_SIZE == number, hashed, np.float32(0))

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


def _ones(columns: NDArray[np.integer], firsts: NDArray[np.int64], width: int) -> "csr_array":
    from scipy.sparse import csr_array

    index = np.int32 if len(columns) < 2**31 else np.int64
    parts = (np.ones(len(columns), np.float32), columns.astype(index), firsts.astype(index))
    return csr_array(parts, shape=(len(firsts) - 1, width))
