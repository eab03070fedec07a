"""The weights of the MEMT search are tuned by MERT."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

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


def tune_memt(
    data: GoldOutputs, start: Memt, metric: Metric, *, seed: int = 0, jobs: int | None = None
) -> tuple[Memt, list[str]]:
    """Return the tuned search, and each sentence's output with weights fitted to other folds.

    MERT is erratic, so the result is the mean of the folds' weights (Cettolo et al. 2011).
    """
    # For each sentence, the distinct paths that any round has found, and their texts' statistics.
    paths: list[dict[tuple[str, bytes], Statistics]] = [{} for _ in data.rows]
    by_fold, mean = [start] * len(data.folds), start

    def fit_without(pool: Pool, fold: int) -> Memt:
        others = pool.select(np.repeat(data.fold_of != fold, np.diff(pool.offsets)))
        [best] = mert(others, metric.evaluate, np.array(by_fold[fold].vector), seed=seed, jobs=1)
        return _with_vector(by_fold[fold], best.weights)

    for _ in track(range(_ROUNDS), "tuning"):
        for row, gold, known in zip(data.rows, data.gold, paths, strict=True):
            texts, _, features = mean.search(row, _K)
            by_text = {text: statistics for (text, _), statistics in known.items()}
            if new := [text for text in texts if text not in by_text]:
                by_text |= zip(new, metric.statistics(gold, new), strict=True)
            for text, values in zip(texts, features, strict=True):
                known[text, bytes(values)] = by_text[text]
        by_fold = map_threads(partial(fit_without, _pool(data, paths)), range(len(by_fold)), jobs)
        mean = _with_vector(start, np.mean([memt.vector for memt in by_fold], axis=0))
    rows = zip(data.rows, data.fold_of, strict=True)
    return mean, [by_fold[fold].search(row, 1)[0][0] for row, fold in rows]


def _pool(data: GoldOutputs, paths: Sequence[dict[tuple[str, bytes], Statistics]]) -> Pool:
    sizes = [len(known) for known in paths]
    joined = b"".join(features for known in paths for _, features in known)
    statistics = np.array([row for known in paths for row in known.values()], np.float64)
    weights = np.repeat(data.fold_weights[data.fold_of], sizes)
    features = np.frombuffer(joined).reshape(len(statistics), -1).astype(np.float32)
    return Pool(features, statistics * weights[:, None], np.cumsum([0, *sizes]))


def _with_vector(memt: Memt, vector: Vector) -> Memt:
    used = vector if memt.language_model else np.append(vector[:-1], 0)
    *support, length, lm = (used / (np.abs(used).sum() or 1)).tolist()
    pairs = zip(support[::2], support[1::2], strict=True)
    return replace(memt, support=dict(zip(memt.support, pairs, strict=True)), length=length, lm=lm)
