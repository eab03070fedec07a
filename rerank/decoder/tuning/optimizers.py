"""The ways to choose weights from a pool of hypotheses, behind one interface."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from rerank.learners import Objective, Pool, Vector, mert, minimum_risk, mira, pro


class Problem(NamedTuple):
    pool: Pool
    objective: Objective
    start: Vector
    """The weights of the last round."""
    centre: Vector
    """The weights that this tuning began with."""
    trusted: bool
    """Whether the weights in `centre` were tuned on other data, and are only to be adapted."""
    seed: int
    jobs: int | None


class Optimizer(NamedTuple):
    solve: Callable[[Problem], Vector]
    rounds: int
    """The number of rounds that it usually needs."""
    learns_sparse: bool = True
    steady: bool = False
    """Whether a round is seldom worse than the one before, so that the last needs no check."""
    random: bool = True


def _risk(problem: Problem) -> Vector:
    dense, sparse = (30.0, 10.0) if problem.trusted else (1.0, 3.0)
    return minimum_risk(
        *problem[:3], centre=problem.centre, dense_penalty=dense, sparse_penalty=sparse
    )


def _mert(problem: Problem) -> Vector:
    """Return the mean of the optima from several starts, which is steadier than their best."""
    optima = mert(*problem[:3], restarts=7, seed=problem.seed, jobs=problem.jobs)
    mean: Vector = np.mean([optimum.weights for optimum in optima], axis=0)
    # MERT cannot tell one scale from another, but the optimisers that may follow it can.
    return mean * float(np.abs(problem.start).sum())


def _mira(problem: Problem) -> Vector:
    return mira(*problem[:3], seed=problem.seed)


def _pro(problem: Problem) -> Vector:
    return pro(*problem[:3], centre=problem.centre, seed=problem.seed)


OPTIMIZERS = {
    "risk": Optimizer(_risk, rounds=2, steady=True, random=False),
    "mert": Optimizer(_mert, rounds=6, learns_sparse=False),
    "mira": Optimizer(_mira, rounds=4),
    "pro": Optimizer(_pro, rounds=3),
}
