"""Minimum risk training (Smith and Eisner 2006): the best expected score under a softmax."""

from functools import partial

import numpy as np

from rerank.learners.descent import descend
from rerank.learners.pool import Objective, Pool, Vector


def minimum_risk(
    pool: Pool,
    objective: Objective,
    start: Vector,
    *,
    entropy: float = 0.3,
    dense_penalty: float = 1.0,
    sparse_penalty: float = 3.0,
    centre: Vector | None = None,
    passes: int = 2,
    steps: int = 20,
) -> Vector:
    """Find the weights whose expected statistics score best. Nothing in it is random.

    Each pass takes the objective as linear around the last one's result. `entropy` rewards doubt,
    which keeps the surface smooth. The penalties pull the weights towards `centre`, or towards 0.
    """
    penalties = np.full(len(start), sparse_penalty)
    penalties[: pool.features.shape[1]] = dense_penalty * pool.deviations() ** 2
    weights = start
    for _ in range(passes):
        loss = partial(_risk, pool, pool.gains(objective, pool.totals(weights)), entropy)
        weights = descend(
            pool, loss, weights, 0 * start if centre is None else centre, penalties, steps
        )
    return weights


def _risk(pool: Pool, gains: Vector, entropy: float, scores: Vector) -> tuple[float, Vector]:
    logs = scores - pool.repeat_by_row(np.maximum.reduceat(scores, pool.offsets[:-1]))
    probabilities = np.exp(logs)
    totals = np.add.reduceat(probabilities, pool.offsets[:-1])
    probabilities /= pool.repeat_by_row(totals)
    logs -= pool.repeat_by_row(np.log(totals))
    costs = probabilities * (entropy * logs - gains)
    return float(costs.sum()), costs - probabilities * pool.sums(costs)
