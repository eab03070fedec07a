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
    weights = np.zeros(inputs.shape[1])
    used = np.ptp(inputs, axis=0) > 1e-9 if labels.any() and not labels.all() else weights > 0
    while used.any():
        spread = inputs[:, used].std(axis=0)
        slopes, [intercept] = np.split(_regress(inputs[:, used] / spread, labels), [-1])
        if (slopes > 0).all():
            weights[used] = slopes / spread
            return weights.tolist(), float(intercept)
        used[np.flatnonzero(used)[slopes.argmin()]] = False
    return [1.0, *weights[1:].tolist()], 0.0


def _regress(inputs: NDArray[np.float64], labels: NDArray[np.bool_]) -> NDArray[np.float64]:
    """Weights with a unit normal prior, and then the intercept.

    scikit-learn's solvers that remain use BLAS, whose last digits depend on its threads.
    """
    from scipy.optimize import minimize

    rows = np.column_stack([inputs, np.ones(len(inputs))])
    penalties = np.append(np.ones(inputs.shape[1]), 1e-4)

    def loss(weights: NDArray[np.float64]) -> tuple[float, NDArray[np.float64]]:
        odds = np.einsum("ij,j->i", rows, weights)
        value = (np.logaddexp(0, odds) - labels * odds).sum() + (penalties * weights**2).sum() / 2
        return value, np.einsum("ij,i->j", rows, Sigmoid()(odds) - labels) + penalties * weights

    def curvature(weights: NDArray[np.float64]) -> NDArray[np.float64]:
        chances = Sigmoid()(np.einsum("ij,j->i", rows, weights))
        found: NDArray[np.float64] = np.einsum("ij,i,ik->jk", rows, chances * (1 - chances), rows)
        return found + np.diag(penalties)

    start = np.zeros(len(penalties))
    return np.asarray(minimize(loss, start, jac=True, hess=curvature, method="trust-exact").x)
