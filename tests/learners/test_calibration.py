import numpy as np
import pytest
from sklearn.linear_model import LogisticRegression

from rerank.learners.calibration import fit_logistic


@pytest.mark.parametrize("noise", [0, 3])
def test_the_fit_is_scikit_learns_without_a_column_that_counts_against(noise):
    random = np.random.default_rng(0)
    inputs = random.normal(0, [1, 10, 1], (300, 3))
    labels = inputs @ [2, 0.1, -noise / 3 - 0.5] + random.normal(0, noise, 300) > 1
    spread = inputs[:, :2].std(axis=0)
    theirs = LogisticRegression(tol=1e-8).fit(inputs[:, :2] / spread, labels)
    weights, intercept = fit_logistic(inputs, labels)
    expected = [*theirs.coef_[0] / spread, 0, *theirs.intercept_]
    assert [*weights, intercept] == pytest.approx(expected, abs=1e-3)
