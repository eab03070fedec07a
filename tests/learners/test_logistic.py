import numpy as np
import pytest
from sklearn.linear_model import LogisticRegression

from rerank.learners.logistic import DesignMatrix


def test_it_matches_scikit_learn_with_priors_as_scales():
    chance = np.random.default_rng(0)
    numbers, kinds = chance.normal(size=300), chance.choice(["a", "b", "c"], 300)
    right, wrong = chance.random(300) * (numbers + (kinds == "a") > 0), chance.random(300)
    columns = {"number": numbers, "kind": kinds.tolist()}
    weights = DesignMatrix(columns, {"number": 2.0, "kind": 0.3}).fit(right, wrong)

    rows = np.column_stack([np.full(300, 5), 2 * numbers, *(0.3 * (kinds == k) for k in "abc")])
    theirs = LogisticRegression(fit_intercept=False, tol=1e-8).fit(
        np.vstack([rows, rows]), np.arange(600) < 300, np.concatenate([right, wrong])
    )
    assert weights.log_odds(columns) == pytest.approx(theirs.decision_function(rows), abs=0.01)
