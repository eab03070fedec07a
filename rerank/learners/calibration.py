"""Turning a classifier's margins into probabilities (Platt 1999)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray


class Sigmoid(NamedTuple):
    slope: float = 1.0
    intercept: float = 0.0

    def __call__(self, margins: NDArray[np.float64]) -> NDArray[np.float64]:
        return 0.5 + 0.5 * np.tanh((self.slope * margins + self.intercept) / 2)


def fit_sigmoid(margins: NDArray[np.float64], labels: NDArray[np.bool_]) -> Sigmoid:
    """Fit on examples that the classifier has not seen. The order of the margins is always kept."""
    from sklearn.linear_model import LogisticRegression

    if labels.all() or not labels.any() or not (spread := float(margins.std())):
        return Sigmoid()
    fitted = LogisticRegression().fit(margins[:, None] / spread, labels)
    slope = float(fitted.coef_[0, 0]) / spread
    return Sigmoid(slope, float(fitted.intercept_[0])) if slope > 0 else Sigmoid()
