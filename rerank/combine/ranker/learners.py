"""These learners fit a ranker's scorer, and choose its hyperparameters by cross-validation."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from rerank.combine.ranker.model import LinearRanking
from rerank.errors import InputError, log
from rerank.executor import map_threads
from rerank.learners import (
    Objective,
    Pool,
    Rows,
    Trees,
    Vector,
    cross_validate_trees,
    held_out_scores,
    mert,
)
from rerank.learners.blas import one_thread
from rerank.learners.ranking_svm import preference_pairs, train_ranking_svms

_COSTS = (0.03, 1.0)
_MOST_FOR_MERT = 4000


class Lists(NamedTuple):
    pool: Pool
    names: Sequence[str]
    labels: Vector
    """Each row's grade, from 0 for a list's worst hypothesis to 1 for its best."""
    folds: NDArray[np.int64]
    """Each row's fold. There are at least two."""
    objective: Objective


Fitted: TypeAlias = tuple[LinearRanking | Trees, Vector]
"""A scorer, and each row's score from one that was fitted without its fold."""


def fit_svm(lists: Lists, seed: int, jobs: int | None) -> Fitted:
    features, _, offsets, _ = lists.pool

    def fit(rows: NDArray[np.bool_], costs: Sequence[float]) -> list[LinearRanking]:
        sizes, indices = np.diff(offsets)[rows[offsets[:-1]]], np.flatnonzero(rows)
        better, worse = preference_pairs(lists.labels[rows], np.append(0, sizes.cumsum()), seed)
        svms = train_ranking_svms(features, indices[better], indices[worse], costs)
        return [LinearRanking(weights) for weights in svms]

    masks = [lists.folds == fold for fold in np.unique(lists.folds)]
    tried = np.zeros((len(_COSTS), len(features)))
    with one_thread():  # Or the first thread to finish would lift it for the others.
        fitted = map_threads(lambda held: fit(~held, _COSTS), masks, jobs)
    for held, rankings in zip(masks, fitted, strict=True):
        tried[:, held] = [ranking(features[held]) for ranking in rankings]
    better, worse = preference_pairs(lists.labels, offsets, seed)
    best = int(np.argmax((tried[:, better] > tried[:, worse]).sum(axis=1)))
    log.debug("cross-validation chose a cost of %g", _COSTS[best])
    return LinearRanking(*train_ranking_svms(features, better, worse, [_COSTS[best]])), tried[best]


def fit_lightgbm(lists: Lists, seed: int, jobs: int | None) -> Fitted:
    rows = Rows(lists.pool.features, lists.labels, np.diff(lists.pool.offsets))
    return cross_validate_trees(rows, lists.folds, seed=seed, jobs=jobs)


def fit_mert(lists: Lists, seed: int, jobs: int | None) -> Fitted:
    """Weigh the list's features and its edits' mean score (Hoang, Chollampatt and Ng 2016)."""
    mean = "edit-scores:mean"
    if mean not in lists.names:
        raise InputError("reranking by MERT needs an edit classifier, and its edit-scores features")
    base = "margin" if "margin" in lists.names else "rank:inverse"
    used = [i for i, n in enumerate(lists.names) if n in (base, mean) or n.startswith("decoder:")]
    pool = lists.pool._replace(features=lists.pool.features[:, used])
    scales = pool.deviations()
    pool = pool._replace(features=np.divide(pool.features, scales, dtype=np.float32, order="C"))
    numbers = pool.repeat_by_row(np.arange(len(pool.offsets) - 1.0))
    sample = numbers % np.ceil(len(pool.offsets) / _MOST_FOR_MERT) == 0
    start = np.array([lists.names[i] == base for i in used], np.float64)

    def fit(rows: NDArray[np.bool_]) -> LinearRanking:
        weights = np.zeros(len(lists.names))
        best = mert(pool.select(rows & sample), lists.objective, start, seed=seed)[0]
        weights[used] = best.weights / scales
        return LinearRanking(weights)

    features = lists.pool.features
    return fit(sample), held_out_scores(lists.folds, lambda held: fit(~held)(features[held]), jobs)


RANKER_LEARNERS: dict[str, Callable[[Lists, int, int | None], Fitted]] = {
    "svm": fit_svm,
    "lightgbm": fit_lightgbm,
    "mert": fit_mert,
}
