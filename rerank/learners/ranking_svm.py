"""The linear ranking SVM of Joachims (2002)."""

import numpy as np
from numpy.typing import NDArray

from rerank.learners.blas import one_thread
from rerank.learners.pool import Vector

_MOST_PAIRS = 300_000
_SETTLED = 1e-5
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


def train_ranking_svm(
    features: NDArray[np.float32],
    labels: Vector,
    offsets: NDArray[np.int64],
    *,
    cost: float = 1.0,
    seed: int = 0,
) -> Vector:
    """Weights that put the better row of each pair ahead by 1, with a squared hinge loss.

    Differences of features are standardised first, and `cost` is for a hundred pairs together.
    """
    better, worse = preference_pairs(labels, offsets, seed)
    if not len(better):
        return np.zeros(features.shape[1])
    differences = (features[better] - features[worse]).astype(np.float64)
    scales = np.sqrt(np.einsum("ij,ij->j", differences, differences) / len(better))
    scales[scales < 1e-9] = 1
    differences /= scales
    with one_thread():
        weights: Vector = _newton(differences, cost / 100) / scales
    return weights


def _newton(differences: NDArray[np.float64], cost: float) -> Vector:
    """Each step is a ridge regression on the pairs inside the margin (Keerthi and DeCoste 2005).

    LinearSVC finds the same weights, but takes far longer on features as correlated as ours.
    """
    from sklearn import config_context
    from sklearn.linear_model import ridge_regression

    def loss(weights: Vector) -> float:
        shortfalls = np.maximum(1 - differences @ weights, 0)
        return float(weights @ weights / 2 + cost * shortfalls @ shortfalls)

    weights = np.zeros(differences.shape[1])
    least, gain = loss(weights), np.inf
    while gain > _SETTLED * least:
        inside = differences[differences @ weights < 1]
        step = -weights
        if len(inside):
            with config_context(assume_finite=True):
                step += ridge_regression(inside, np.ones(len(inside)), 0.5 / cost)
        while (reached := loss(weights + step)) > least:
            step /= 2
        weights, least, gain = weights + step, reached, least - reached
    return weights
