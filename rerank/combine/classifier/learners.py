"""These learners fit an edit scorer, and choose its hyperparameters by cross-validation."""

from collections.abc import Callable, Mapping
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from rerank.combine.classifier import edit_models
from rerank.errors import log
from rerank.executor import map_threads
from rerank.features.encoding import Encoding, compact
from rerank.features.family import Columns
from rerank.learners import (
    Rows,
    SparseRows,
    Vector,
    cross_validate_trees,
    fit_sigmoid,
    held_out_scores,
    train_confidence_weighted,
)
from rerank.learners.logistic import DesignMatrix

# Annotators miss many good edits, and with phi near 1 the classifier fits those omissions.
_PHIS = (0.003, 0.03, 0.3)
_RUNS = 3
_MOST_CATEGORIES = 100
"""A column with no more than this many common values goes to the trees as it is."""
# The priors leave the share of votes free, and let little else stray far from it: a dev set has too
# few disputed edits for more, and much of what it could teach is one annotator's taste.
_SPREADS = {
    "majority": 5.0,
    "votes": 0.3,
    "systems": 0.3,
    "systems-by-type": 0.05,
    "lexical": 0.3,
    "surroundings": 0.5,
    "fluency": 1.0,
    "frequency": 0.5,
    "tags": 0.1,
    "verifier": 0.5,
}


class Examples(NamedTuple):
    columns: edit_models.AnyColumns
    families: Mapping[str, str]
    """The family of each column."""
    right: Vector
    """How many right edits each row counts as."""
    wrong: Vector
    folds: NDArray[np.int64]
    """Each row's fold. There are at least two."""

    @property
    def labels(self) -> NDArray[np.bool_]:
        return self.right > self.wrong


Fitted: TypeAlias = tuple[edit_models.EditModel, Vector]
"""A scorer, and each example's score from one that was fitted without its fold."""


def fit_linear(
    examples: Examples, seed: int, jobs: int | None
) -> tuple[edit_models.LinearScorer, Vector]:
    encoding, labels = Encoding.fit(examples.columns), examples.labels
    rows = encoding.encode(examples.columns)

    def only(chosen: NDArray[np.bool_]) -> SparseRows:
        return SparseRows(rows.columns[chosen], rows.values[chosen])

    def fit(phi: float, chosen: NDArray[np.bool_]) -> Vector:
        return train_confidence_weighted(
            only(chosen), labels[chosen], encoding.dimensions, phi=phi, runs=_RUNS, seed=seed
        )

    def held_out(phi: float) -> Vector:
        return held_out_scores(examples.folds, lambda held: only(held).dot(fit(phi, ~held)))

    def loss(scores: Vector) -> float:
        odds = fit_sigmoid(scores, labels).log_odds(scores)
        return float(np.logaddexp(0, np.where(labels, -odds, odds)).mean())

    tried = zip(_PHIS, map_threads(held_out, _PHIS, jobs), strict=True)
    phi, scores = min(tried, key=lambda attempt: loss(attempt[1]))
    log.debug("cross-validation chose phi = %g", phi)
    return edit_models.LinearScorer(encoding, fit(phi, np.ones_like(labels))), scores


def fit_lightgbm(examples: Examples, seed: int, jobs: int | None) -> Fitted:
    columns = examples.columns
    hashed = {name: column for name, column in columns.items() if column.dtype == np.uint64}
    words = hashed or {"nothing": np.zeros(len(examples.labels), np.uint64)}
    linear, linear_scores = fit_linear(examples._replace(columns=words), seed, jobs)
    common = {name: _common(column.view(np.uint64)) for name, column in hashed.items()}
    few = {name: values for name, values in common.items() if len(values)}
    inputs = edit_models.TreeInputs([name for name in columns if name not in hashed], few)
    rows = Rows(
        np.ascontiguousarray(inputs.matrix(columns, linear_scores)),
        examples.labels.astype(np.float64),
        weights=examples.right + examples.wrong,
    )
    trees, scores = cross_validate_trees(
        rows, examples.folds, categorical=range(len(few)), seed=seed, jobs=jobs
    )
    return edit_models.TreeScorer(linear, inputs, trees), scores


def _common(column: NDArray[np.uint64]) -> NDArray[np.uint64]:
    """Return the commonest values, or none unless they cover nearly every row."""
    values, counts = np.unique(column, return_counts=True)
    kept = np.sort(np.argsort(-counts, kind="stable")[:_MOST_CATEGORIES])
    return values[kept] if counts[kept].sum() >= 0.95 * len(column) else values[:0]


def fit_near_vote(examples: Examples, seed: int, jobs: int | None) -> Fitted:
    """Fit a logistic regression over systems' edits."""
    columns, families, right, wrong, folds = examples
    spreads = {name: _SPREADS.get(name, _SPREADS[family]) for name, family in families.items()}
    design = DesignMatrix(columns, spreads)
    scorer = edit_models.LogisticScorer(design.fit(right, wrong))
    return scorer, design.held_out(right, wrong, folds)


class Learner(NamedTuple):
    fit: Callable[[Examples, int, int | None], Fitted]
    encoded: Callable[[Columns], edit_models.AnyColumns] = compact


EDIT_LEARNERS = {"cw": Learner(fit_linear), "lightgbm": Learner(fit_lightgbm)}
NEAR_VOTE = Learner(fit_near_vote, dict)
