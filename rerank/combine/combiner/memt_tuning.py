"""Tuning the weights of the MEMT search by MERT."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from rerank.combine.combiner.gold_outputs import GoldOutputs
from rerank.combine.memt.search import Memt
from rerank.executor import map_threads
from rerank.learners import Pool, Vector, mert
from rerank.metrics import Metric
from rerank.metrics.metric import Statistics
from rerank.progress import track

_ROUNDS = 3
_K = 10


class _Found:
    """The distinct paths that any round has found for each sentence."""

    def __init__(self, data: GoldOutputs, metric: Metric) -> None:
        self._data = data
        self._metric = metric
        self._paths: list[dict[tuple[str, bytes], None]] = [{} for _ in data.rows]
        self._statistics: list[dict[str, Statistics]] = [{} for _ in data.rows]

    def add(self, memt: Memt) -> None:
        sentences = zip(
            self._data.rows, self._data.gold, self._paths, self._statistics, strict=True
        )
        for row, gold, paths, known in sentences:
            texts, _, features = memt.search(row, _K)
            paths |= dict.fromkeys(zip(texts, map(bytes, features), strict=True))
            if new := [text for text in texts if text not in known]:
                known |= zip(new, self._metric.statistics(gold, new), strict=True)

    def pool(self) -> Pool:
        sizes = [len(paths) for paths in self._paths]
        joined = b"".join(features for paths in self._paths for _, features in paths)
        rows = [
            known[t]
            for paths, known in zip(self._paths, self._statistics, strict=True)
            for t, _ in paths
        ]
        weights = np.repeat(self._data.fold_weights[self._data.fold_of], sizes)
        return Pool(
            np.frombuffer(joined).reshape(len(rows), -1).astype(np.float32),
            np.array(rows, np.float64) * weights[:, None],
            np.cumsum([0, *sizes]),
        )


def tune_memt(
    data: GoldOutputs, start: Memt, metric: Metric, *, seed: int = 0, jobs: int | None = None
) -> tuple[Memt, list[str]]:
    """The tuned search, and each sentence's output with weights that were fitted to other folds.

    MERT is erratic, so the result is the mean of the folds' weights (Cettolo et al. 2011).
    """
    found = _Found(data, metric)
    by_fold = [start] * len(data.folds)
    mean = start
    for _ in track(range(_ROUNDS), "tuning"):
        found.add(mean)
        by_fold = _optimize(found.pool(), data, by_fold, metric, seed, jobs)
        mean = _with_vector(start, np.mean([memt.vector for memt in by_fold], axis=0))
    rows = zip(data.rows, data.fold_of, strict=True)
    return mean, [by_fold[fold].search(row, 1)[0][0] for row, fold in rows]


def _optimize(
    pool: Pool,
    data: GoldOutputs,
    starts: Sequence[Memt],
    metric: Metric,
    seed: int,
    jobs: int | None,
) -> list[Memt]:
    def without(fold: int) -> Memt:
        others = pool.select(np.repeat(data.fold_of != fold, np.diff(pool.offsets)))
        [best] = mert(others, metric.evaluate, np.array(starts[fold].vector), seed=seed, jobs=1)
        return _with_vector(starts[fold], best.weights)

    return map_threads(without, range(len(starts)), jobs)


def _with_vector(memt: Memt, vector: Vector) -> Memt:
    used = vector if memt.language_model else np.append(vector[:-1], 0)
    *support, length, lm = (used / (np.abs(used).sum() or 1)).tolist()
    pairs = zip(support[::2], support[1::2], strict=True)
    return replace(memt, support=dict(zip(memt.support, pairs, strict=True)), length=length, lm=lm)
