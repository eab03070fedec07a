"""The linear ranking SVM of Joachims (2002)."""

import warnings

import numpy as np
from numpy.typing import NDArray

from rerank.learners.blas import one_thread
from rerank.learners.pool import Vector

_MOST_PAIRS = 300_000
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
    from sklearn.exceptions import ConvergenceWarning
    from sklearn.svm import LinearSVC

    better, worse = preference_pairs(labels, offsets, seed)
    if not len(better):
        return np.zeros(features.shape[1])
    # The solver wants two classes, and with no intercept a pair may be given either way round.
    better, worse = (np.resize(rows, max(2, len(rows))) for rows in (better, worse))
    signs = np.resize([1.0, -1.0], len(better))
    differences = (features[better] - features[worse]) * signs[:, None]
    scales = np.sqrt((differences**2).mean(axis=0))
    scales[scales < 1e-9] = 1
    with warnings.catch_warnings(), one_thread():
        warnings.simplefilter("ignore", ConvergenceWarning)
        model = LinearSVC(C=cost / 100, dual=False, fit_intercept=False, tol=1e-3, max_iter=50)
        weights: Vector = model.fit(differences / scales, signs).coef_[0] / scales
    return weights
