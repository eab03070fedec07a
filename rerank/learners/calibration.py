"""Platt scaling (Platt 1999), which turns a classifier's margins into probabilities."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rerank.learners.blas import one_thread


class Sigmoid(NamedTuple):
    slope: float = 1.0
    intercept: float = 0.0

    def __call__(self, margins: NDArray[np.float64]) -> NDArray[np.float64]:
        return 0.5 + 0.5 * np.tanh(self.log_odds(margins) / 2)

    def log_odds(self, margins: NDArray[np.float64]) -> NDArray[np.float64]:
        return self.slope * margins + self.intercept


def fit_sigmoid(margins: NDArray[np.float64], labels: NDArray[np.bool_]) -> Sigmoid:
    """Fit a sigmoid. The examples must be ones that the classifier has not seen."""
    [slope], intercept = fit_logistic(margins[:, None], labels)
    return Sigmoid(slope, intercept)


def fit_logistic(
    inputs: NDArray[np.float64], right: NDArray[Any], wrong: NDArray[Any] | None = None
) -> tuple[list[float], float]:
    """Return a weight for each column, none of them negative, and the intercept.

    Each row counts as `right` positive examples and `wrong` negative ones; by default, as one in
    all. Where nothing can be learnt, the first column is taken as the log odds.
    """
    from sklearn.linear_model import LogisticRegression

    counts = np.concatenate([right, 1.0 - right if wrong is None else wrong], dtype=np.float64)
    [nonzero] = counts.nonzero()
    rows, labels = inputs[nonzero % len(inputs)], nonzero < len(inputs)
    weights = np.zeros(inputs.shape[1])
    used = np.ptp(inputs, axis=0) > 1e-9 if labels.any() and not labels.all() else weights > 0
    while used.any():
        deviations = inputs[:, used].std(axis=0)
        with one_thread():
            learner = LogisticRegression(solver="newton-cholesky", tol=1e-8)
            [slopes] = learner.fit(rows[:, used] / deviations, labels, counts[nonzero]).coef_
        if (slopes > 0).all():
            weights[used] = slopes / deviations
            return weights.tolist(), float(learner.intercept_[0])
        used[np.flatnonzero(used)[slopes.argmin()]] = False
    return [1.0, *weights[1:].tolist()], 0.0
