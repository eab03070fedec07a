"""Logistic regression over named columns, each with a prior of its own."""

from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from rerank.learners.blas import one_thread
from rerank.learners.calibration import Sigmoid
from rerank.learners.folds import held_out_scores
from rerank.learners.pool import Vector

NamedColumns: TypeAlias = Mapping[str, Vector | list[str]]
"""Columns by name. Each is an array of numbers, or a list of categories."""

_BIAS_SPREAD = 5.0


class NamedWeights(NamedTuple):
    bias: float
    numbers: Mapping[str, float]
    categories: Mapping[str, Mapping[str, float]]

    def terms(self, columns: NamedColumns) -> dict[str, Vector]:
        """Return what each column adds to the log odds of each row."""
        terms = {name: weight * np.asarray(columns[name]) for name, weight in self.numbers.items()}
        for name, table in self.categories.items():
            terms[name] = np.array([table.get(value, 0.0) for value in columns[name]])
        return terms

    def log_odds(self, columns: NamedColumns) -> Vector:
        odds: Vector = self.bias + np.sum(list(self.terms(columns).values()), axis=0)
        return odds

    def scaled(self, sigmoid: Sigmoid) -> "NamedWeights":
        """Fold a calibration into the weights, so that their log odds are calibrated."""
        return NamedWeights(
            sigmoid.slope * self.bias + sigmoid.intercept,
            {name: sigmoid.slope * weight for name, weight in self.numbers.items()},
            {
                name: {value: sigmoid.slope * weight for value, weight in table.items()}
                for name, table in self.categories.items()
            },
        )


class DesignMatrix:
    """Columns, encoded once to be fitted many times. Categories that occur once are left out.

    A column's weights have a normal prior around 0, with its `spread` as the standard deviation.
    """

    def __init__(self, columns: NamedColumns, spreads: Mapping[str, float]) -> None:
        from scipy import sparse

        self._dimensions: list[tuple[str, str | None]] = []
        size = len(next(iter(columns.values())))
        blocks = [sparse.csr_array(np.full((size, 1), _BIAS_SPREAD))]
        for name, column in columns.items():
            if not isinstance(column, list):
                self._dimensions.append((name, None))
                blocks.append(sparse.csr_array(spreads[name] * column[:, None]))
                continue
            common = sorted(value for value, count in Counter(column).items() if count > 1)
            self._dimensions += [(name, value) for value in common]
            index_of = {value: index for index, value in enumerate(common)}
            indices = [index_of.get(value, len(common)) for value in column]
            entries = (np.full(len(column), spreads[name]), indices, np.arange(len(column) + 1))
            blocks.append(sparse.csr_array(entries, (len(column), len(common) + 1))[:, :-1])
        self._spreads = spreads
        self._matrix = sparse.csr_matrix(sparse.hstack(blocks, format="coo"))
        self._matrix.resize(size + 1, self._matrix.shape[1])

    def fit(self, right: Vector, wrong: Vector) -> NamedWeights:
        """Fit the weights. Each row counts as `right` positive examples and `wrong` negative."""
        bias, *weights = self._fit(right, wrong).tolist()
        numbers: dict[str, float] = {}
        categories: dict[str, dict[str, float]] = {}
        for (name, value), weight in zip(self._dimensions, weights, strict=True):
            if value is None:
                numbers[name] = weight * self._spreads[name]
            else:
                categories.setdefault(name, {})[value] = weight * self._spreads[name]
        return NamedWeights(bias * _BIAS_SPREAD, numbers, categories)

    def held_out(self, right: Vector, wrong: Vector, folds: NDArray[np.int64]) -> Vector:
        """Return each row's log odds from a fit to the other folds."""
        return held_out_scores(
            folds, lambda mask: self._matrix[:-1][mask] @ self._fit(right * ~mask, wrong * ~mask)
        )

    def _fit(self, right: Vector, wrong: Vector) -> Vector:
        from sklearn.linear_model import LogisticRegression

        [positives], [negatives] = right.nonzero(), wrong.nonzero()
        # The last row, which is empty, stands in both classes so that neither can be missing.
        rows = self._matrix[[*positives, -1, *negatives, -1]]
        counts = np.concatenate([right[positives], [1], wrong[negatives], [1]])
        learner = LogisticRegression(
            fit_intercept=False, solver="liblinear", tol=1e-3, random_state=0
        )
        with one_thread():
            learner.fit(rows, np.arange(len(counts)) <= len(positives), counts)
        return np.asarray(learner.coef_[0])
