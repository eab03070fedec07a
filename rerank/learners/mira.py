"""K-best batch MIRA (Cherry and Foster 2012), as Junczys-Dowmunt and Grundkiewicz (2016) set it."""

import numpy as np

from rerank import _native
from rerank.learners.pool import Objective, Pool, Vector

_STEP = 0.01
_EPOCHS = 20


def mira(
    pool: Pool, objective: Objective, start: Vector, *, decay: float = 0.001, seed: int = 0
) -> Vector:
    """Return the averaged weights of the epoch that scores best.

    A hypothesis's gain is the objective of its statistics plus a background: those of the model's
    best hypotheses for the sentences before it, each time multiplied by `decay`. They are the best
    by the weights at the start of the epoch. Near 0, the gain is close to a sentence's own score.
    Gains and dense features are scaled to vary by 1, so that one step size suits them all.
    """
    from scipy.signal import lfilter
    from scipy.sparse import csr_array

    scales = np.ones(len(start))
    scales[: pool.features.shape[1]] = deviations = pool.deviations()
    pool = pool._replace(features=np.divide(pool.features, deviations, dtype=np.float32))
    start = start * scales
    sparse = csr_array((len(pool.features), 0)) if pool.sparse is None else pool.sparse.as_matrix()
    values = np.asarray(sparse.data, np.float32)
    rows = (
        pool.features,
        sparse.indptr.astype(np.int64),
        sparse.indices.astype(np.int32, copy=False),
        values,
    )
    random = np.random.default_rng(seed)
    weights, total = start, np.zeros(len(start))
    best, best_score = start, -np.inf
    for epoch in range(1, _EPOCHS + 1):
        order = random.permutation(len(pool.offsets) - 1)
        chosen = pool.statistics[pool.best_rows(pool.scores(weights))]
        background = np.empty_like(chosen)
        background[order] = lfilter([0, decay], [1, -decay], chosen[order], axis=0)
        gains = pool.standardized(objective(pool.statistics + pool.repeat_by_row(background)))
        weights, mean = _native.run_mira_epoch(*rows, gains, pool.offsets, order, _STEP, weights)
        total += mean
        score = objective(pool.totals(total / epoch)[None])[0]
        if score > best_score:
            best, best_score = total / epoch, score
    return best / scales
