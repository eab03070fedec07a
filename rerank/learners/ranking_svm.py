"""The linear ranking SVM of Joachims (2002)."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from rerank.learners.blas import one_thread
from rerank.learners.pool import Vector

_MAX_PAIRS = 300_000
_TOLERANCE = 1e-5
_BLOCK = 1024
_MAX_PARTNERS = 50
"""In a longer list, a hypothesis is paired with this many others, drawn at random."""


def preference_pairs(
    labels: Vector, offsets: NDArray[np.int64], seed: int = 0
) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """Return the better and the worse row of each unequal pair within a list, or of a sample."""
    random = np.random.default_rng(seed)
    sizes = np.repeat(np.diff(offsets), np.diff(offsets))
    starts, rows = np.repeat(offsets[:-1], np.diff(offsets)), np.arange(len(labels))
    parts = [np.zeros((2, 0), np.int64)]
    for rank in range(min(sizes.max(initial=0), _MAX_PARTNERS)):
        others = starts + np.where(sizes > _MAX_PARTNERS, random.integers(sizes), rank % sizes)
        kept = (rank < sizes) & (labels > labels[others])
        parts.append(np.stack([rows[kept], others[kept]]))
    pairs = np.hstack(parts)
    if pairs.shape[1] > _MAX_PAIRS:
        pairs = random.choice(pairs, _MAX_PAIRS, replace=False, axis=1)
    return pairs[0], pairs[1]


def train_ranking_svms(
    features: NDArray[np.float32],
    better: NDArray[np.int64],
    worse: NDArray[np.int64],
    costs: Sequence[float],
) -> list[Vector]:
    """Return, for each cost, weights that put the better row of each pair ahead by 1.

    The loss is the squared hinge. Differences of features are standardised first, and a cost is for
    a hundred pairs together.
    """
    if not len(better):
        return [np.zeros(features.shape[1]) for _ in costs]
    differences = np.empty((len(better), features.shape[1]), np.float32)
    for block in _blocks(len(better)):
        np.subtract(features[better[block]], features[worse[block]], out=differences[block])
    with one_thread():
        moments = _moments(differences, np.arange(len(better)))
        scales = np.sqrt(moments.diagonal()[:-1] / len(better))
        scales[scales < 1e-9] = 1
        return [_newton(differences, scales, moments, cost / 100) for cost in costs]


def _newton(
    differences: NDArray[np.float32], scales: Vector, moments: Vector, cost: float
) -> Vector:
    """Repeat a ridge regression on the pairs inside the margin (Keerthi and DeCoste 2005).

    Few pairs cross the margin in a step, so the `moments` of those inside are only updated.
    LinearSVC finds the same weights, but takes far longer on features as correlated as ours.
    """

    def loss(weights: Vector, margins: Vector) -> float:
        shortfalls = np.maximum(1 - margins, 0)
        return float(weights @ weights / 2 + cost * shortfalls @ shortfalls)

    weights, margins = np.zeros(len(scales)), np.zeros(len(differences))
    inside = np.ones(len(differences), np.bool_)
    current, gain = loss(weights, margins), np.inf
    while gain > _TOLERANCE * current:
        was_inside, inside = inside, margins < 1
        moments = moments + _moments(differences, np.flatnonzero(inside & ~was_inside))
        moments -= _moments(differences, np.flatnonzero(was_inside & ~inside))
        curvature = moments[:-1, :-1] / np.outer(scales, scales) + np.eye(len(scales)) / (2 * cost)
        step = np.linalg.solve(curvature, moments[-1, :-1] / scales) - weights
        unscaled = step / scales
        shifts = np.concatenate([differences[block] @ unscaled for block in _blocks(len(margins))])
        while (new_loss := loss(weights + step, margins + shifts)) > current:
            step, shifts = step / 2, shifts / 2
        weights, margins, current, gain = (
            weights + step,
            margins + shifts,
            new_loss,
            current - new_loss,
        )
    return weights / scales


def _moments(differences: NDArray[np.float32], rows: NDArray[np.int64]) -> Vector:
    """Sum the outer products of these rows, each with a 1 appended."""
    width = differences.shape[1] + 1
    total = np.zeros((width, width))
    buffer = np.ones((_BLOCK, width))
    for block in _blocks(len(rows)):
        padded = buffer[: len(rows[block])]
        padded[:, :-1] = differences[rows[block]]
        total += padded.T @ padded
    return total


def _blocks(count: int) -> Iterator[slice]:
    """Yield slices that are small enough to stay in the processor's cache."""
    return (slice(start, start + _BLOCK) for start in range(0, count, _BLOCK))
