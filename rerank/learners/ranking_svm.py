"""The linear ranking SVM of Joachims (2002)."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from rerank.learners.blas import one_thread
from rerank.learners.pool import Vector

_MOST_PAIRS = 300_000
_SETTLED = 1e-5
_BLOCK = 1024
_WIDEST = 50
"""In a longer list, a hypothesis is paired with this many others, drawn at random."""


def preference_pairs(
    labels: Vector, offsets: NDArray[np.int64], seed: int = 0
) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """The better and the worse row of each pair in one list whose labels differ, or a sample."""
    random = np.random.default_rng(seed)
    sizes = np.repeat(np.diff(offsets), np.diff(offsets))
    firsts, rows = np.repeat(offsets[:-1], np.diff(offsets)), np.arange(len(labels))
    found = [np.zeros((2, 0), np.int64)]
    for place in range(min(sizes.max(initial=0), _WIDEST)):
        others = firsts + np.where(sizes > _WIDEST, random.integers(sizes), place % sizes)
        kept = (place < sizes) & (labels > labels[others])
        found.append(np.stack([rows[kept], others[kept]]))
    pairs = np.hstack(found)
    if pairs.shape[1] > _MOST_PAIRS:
        pairs = random.choice(pairs, _MOST_PAIRS, replace=False, axis=1)
    return pairs[0], pairs[1]


def train_ranking_svms(
    features: NDArray[np.float32],
    better: NDArray[np.int64],
    worse: NDArray[np.int64],
    costs: Sequence[float],
) -> list[Vector]:
    """For each cost, weights that put the better row of each pair ahead by 1.

    The loss is the squared hinge. Differences of features are standardised first, and a cost is for
    a hundred pairs together.
    """
    if not len(better):
        return [np.zeros(features.shape[1]) for _ in costs]
    differences = np.empty((len(better), features.shape[1]), np.float32)
    for some in _blocks(len(better)):
        np.subtract(features[better[some]], features[worse[some]], out=differences[some])
    with one_thread():
        moments = _moments(differences, np.arange(len(better)))
        scales = np.sqrt(moments.diagonal()[:-1] / len(better))
        scales[scales < 1e-9] = 1
        return [_newton(differences, scales, moments, cost / 100) for cost in costs]


def _newton(
    differences: NDArray[np.float32], scales: Vector, moments: Vector, cost: float
) -> Vector:
    """Each step is a ridge regression on the pairs inside the margin (Keerthi and DeCoste 2005).

    Few pairs cross the margin in a step, so the `moments` of those inside are only updated.
    LinearSVC finds the same weights, but takes far longer on features as correlated as ours.
    """

    def loss(weights: Vector, margins: Vector) -> float:
        shortfalls = np.maximum(1 - margins, 0)
        return float(weights @ weights / 2 + cost * shortfalls @ shortfalls)

    weights, margins = np.zeros(len(scales)), np.zeros(len(differences))
    inside = np.ones(len(differences), np.bool_)
    least, gain = loss(weights, margins), np.inf
    while gain > _SETTLED * least:
        before, inside = inside, margins < 1
        moments = moments + _moments(differences, np.flatnonzero(inside & ~before))
        moments -= _moments(differences, np.flatnonzero(before & ~inside))
        curvature = moments[:-1, :-1] / np.outer(scales, scales) + np.eye(len(scales)) / (2 * cost)
        step = np.linalg.solve(curvature, moments[-1, :-1] / scales) - weights
        unscaled = step / scales
        moved = np.concatenate([differences[some] @ unscaled for some in _blocks(len(margins))])
        while (reached := loss(weights + step, margins + moved)) > least:
            step, moved = step / 2, moved / 2
        weights, margins, least, gain = weights + step, margins + moved, reached, least - reached
    return weights / scales


def _moments(differences: NDArray[np.float32], rows: NDArray[np.int64]) -> Vector:
    """The sums of these rows' products, with a last column of ones."""
    total = np.zeros((width := differences.shape[1] + 1, width))
    block = np.ones((_BLOCK, width))
    for some in _blocks(len(rows)):
        own = block[: len(rows[some])]
        own[:, :-1] = differences[rows[some]]
        total += own.T @ own
    return total


def _blocks(count: int) -> Iterator[slice]:
    """Small enough to stay in the processor's cache."""
    return (slice(at, at + _BLOCK) for at in range(0, count, _BLOCK))
