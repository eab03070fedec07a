"""Turning a classifier's margins into probabilities (Platt 1999)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray


class Sigmoid(NamedTuple):
    slope: float = 1.0
    intercept: float = 0.0

    def __call__(self, margins: NDArray[np.float64]) -> NDArray[np.float64]:
        return 0.5 + 0.5 * np.tanh(self.log_odds(margins) / 2)

    def log_odds(self, margins: NDArray[np.float64]) -> NDArray[np.float64]:
        return self.slope * margins + self.intercept


def fit_sigmoid(margins: NDArray[np.float64], labels: NDArray[np.bool_]) -> Sigmoid:
    """Fit on examples that the classifier has not seen."""
    [slope], intercept = fit_logistic(margins[:, None], labels)
    return Sigmoid(slope, intercept)


def fit_logistic(
    inputs: NDArray[np.float64], labels: NDArray[np.bool_]
) -> tuple[list[float], float]:
    """A weight for each column, and the intercept. No column may count against what it speaks for.

    Where nothing can be learnt, the first column is taken as the log odds.
    """
    from sklearn.linear_model import LogisticRegression

    weights = np.zeros(inputs.shape[1])
    used = np.ptp(inputs, axis=0) > 1e-9 if labels.any() and not labels.all() else weights > 0
    while used.any():
        spread = inputs[:, used].std(axis=0)
        fitted = LogisticRegression(solver="liblinear", intercept_scaling=100).fit(
            inputs[:, used] / spread, labels
        )
        if (fitted.coef_ > 0).all():
            weights[used] = fitted.coef_[0] / spread
            return weights.tolist(), float(fitted.intercept_[0])
        used[np.flatnonzero(used)[fitted.coef_[0].argmin()]] = False
    return [1.0, *weights[1:].tolist()], 0.0
