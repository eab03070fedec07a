"""Minimum error rate training with exact line search (Och 2003)."""

from typing import NamedTuple

import numpy as np

from rerank import _native
from rerank.executor import map_threads
from rerank.learners.pool import Objective, Pool, Vector

_MIN_GAIN = 1e-4


class Optimum(NamedTuple):
    weights: Vector
    score: float


def line_search(pool: Pool, objective: Objective, weights: Vector, direction: Vector) -> Optimum:
    """Find the middle of the best interval on the line through `weights`; on a tie, the nearest."""
    breakpoints, totals = _native.sweep_line(*pool[:3], weights, direction)
    scores = objective(totals)
    if not len(breakpoints):
        return Optimum(weights, float(scores[0]))
    margin = 0.1 * float(np.abs(weights).sum() / np.abs(direction).sum()) or 1.0
    bounds = np.concatenate([breakpoints[:1] - margin, breakpoints, breakpoints[-1:] + margin])
    steps = (bounds[:-1] + bounds[1:])[scores == scores.max()] / 2
    return Optimum(weights + steps[np.abs(steps).argmin()] * direction, float(scores.max()))


def mert(
    pool: Pool,
    objective: Objective,
    start: Vector,
    *,
    restarts: int = 0,
    seed: int = 0,
    jobs: int | None = None,
) -> list[Optimum]:
    """Find a local optimum of the objective from `start`, and from each random point near it.

    Each search follows every axis and as many random directions, until none gains. The weights'
    absolute values sum to 1. The pool must have no sparse features.
    """

    def climb(run: int) -> Optimum:
        random = np.random.default_rng([seed, run])
        weights = _normalise(start)
        if run > 0:
            weights = _normalise(weights + random.normal(size=len(start)) / (2 * len(start)))
        best = line_search(pool, objective, weights, np.zeros(len(start)))
        previous = -np.inf
        while best.score > previous + _MIN_GAIN:
            previous = best.score
            directions = np.vstack([np.eye(len(start)), random.normal(size=(len(start),) * 2)])
            for direction in random.permutation(directions):
                optimum = line_search(pool, objective, best.weights, direction)
                if optimum.score > best.score and optimum.weights.any():
                    best = Optimum(_normalise(optimum.weights), optimum.score)
        return best

    return map_threads(climb, range(restarts + 1), jobs)


def _normalise(weights: Vector) -> Vector:
    return weights / (np.abs(weights).sum() or 1.0)
