import numpy as np
import pytest
from scipy.optimize import minimize

from rerank import _native
from rerank.learners import SparseRows, train_confidence_weighted
from rerank.learners.calibration import Sigmoid, fit_sigmoid


def dense(values):
    columns = np.tile(np.arange(values.shape[1], dtype=np.int32), (len(values), 1))
    return SparseRows(columns, values.astype(np.float32))


def test_an_update_solves_the_papers_optimisation_problem():
    """The nearest Gaussian by KL divergence that meets the constraint, found numerically."""
    phi, values, labels = 0.7, np.array([[2.0], [0.5]]), np.array([True, False])
    mean, variance, means = 0.0, 1.5, []
    for (x,), y in zip(values, np.where(labels, 1, -1), strict=True):
        mean, variance = minimize(
            lambda p, m=mean, v=variance: np.log(v / p[1]) + (p[1] + (p[0] - m) ** 2) / v,
            [y, 0.1],
            bounds=[(None, None), (1e-6, None)],
            constraints={
                "type": "ineq",
                "fun": lambda p, x=x, y=y: y * p[0] * x - phi * p[1] * x * x,
            },
            tol=1e-12,
        ).x
        means.append(mean)
    found = _native.fit_confidence_weighted(*dense(values), labels, np.arange(2), 1, phi, 1.5)
    assert np.ravel(found) == pytest.approx([np.mean(means), mean, variance], abs=1e-4)


def test_it_learns_a_boundary_through_noisy_labels():
    random = np.random.default_rng(0)
    values = random.normal(size=(3000, 5))
    truth = values @ [2, -1, 0.5, 0, 0] > 0
    noisy = truth ^ (random.random(3000) < 0.05)
    weights = train_confidence_weighted(dense(values[:2000]), noisy[:2000], 5, phi=0.01, runs=10)
    assert ((dense(values[2000:]).dot(weights) > 0) == truth[2000:]).mean() > 0.93


def test_calibration_recovers_the_sigmoid_behind_the_labels():
    random = np.random.default_rng(0)
    margins = random.normal(scale=0.01, size=20_000)
    labels = random.random(20_000) < 1 / (1 + np.exp(-(150 * margins - 1)))
    assert fit_sigmoid(margins, labels) == pytest.approx((150, -1), rel=0.05)
    assert fit_sigmoid(margins, margins < 1) == Sigmoid()
