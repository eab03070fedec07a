"""Pairwise ranking optimisation (Hopkins and May 2011)."""

import numpy as np
from numpy.typing import NDArray

from rerank.learners.descent import descend
from rerank.learners.pool import Objective, Pool, Vector

_SAMPLED_PAIRS, _KEPT_PAIRS = 500, 50
_MIN_DIFFERENCE = 0.05
_STEPS = 50


def pro(
    pool: Pool,
    objective: Objective,
    start: Vector,
    *,
    penalty: float = 50.0,
    centre: Vector | None = None,
    seed: int = 0,
) -> Vector:
    """Fit a logistic regression to the sampled pairs of hypotheses whose gains differ most.

    `penalty` pulls the sparse weights towards `centre`, or towards 0.
    """
    from scipy.special import expit

    better, worse = _sample_pairs(pool, pool.gains(objective, pool.totals(start)), seed)

    def loss(scores: Vector) -> tuple[float, Vector]:
        margins = scores[better] - scores[worse]
        errors = expit(-margins)
        slopes = np.bincount(worse, errors, len(scores)) - np.bincount(better, errors, len(scores))
        return float(np.logaddexp(0, -margins).sum()), slopes.astype(np.float64)

    penalties = np.full(len(start), penalty)
    penalties[: pool.features.shape[1]] = pool.deviations() ** 2
    return descend(pool, loss, start, 0 * start if centre is None else centre, penalties, _STEPS)


def _sample_pairs(
    pool: Pool, gains: Vector, seed: int
) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    random = np.random.default_rng(seed)
    ordered = []
    for first, last in zip(pool.offsets[:-1], pool.offsets[1:], strict=True):
        pairs = random.integers(first, last, (2, _SAMPLED_PAIRS))
        differences = gains[pairs[0]] - gains[pairs[1]]
        kept = np.argsort(-np.abs(differences), kind="stable")[:_KEPT_PAIRS]
        kept = kept[np.abs(differences[kept]) > _MIN_DIFFERENCE]
        ordered.append(np.where(differences[kept] > 0, pairs[:, kept], pairs[::-1, kept]))
    better, worse = np.hstack(ordered)
    return better, worse
