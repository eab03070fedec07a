"""Fitting an edit scorer, with its hyperparameters chosen by cross-validation."""

import logging
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rerank.combine.scorers.edit_models import EditScorer, LinearScorer, TreeInputs, TreeScorer
from rerank.features.encoding import Compact, Encoding
from rerank.learners import Rows, SparseRows, cross_validate_trees, train_confidence_weighted
from rerank.learners.calibration import fit_sigmoid
from rerank.learners.pool import Vector
from rerank.parallel import map_threads

log = logging.getLogger(__name__)

# Annotators miss many good edits, and with phi near 1 the classifier fits those omissions.
_PHIS = (0.003, 0.03, 0.3)
_RUNS = 3
_MOST_CATEGORIES = 100
"""A column with no more than this many common values goes to the trees as it is."""


class Examples(NamedTuple):
    columns: Compact
    labels: NDArray[np.bool_]
    folds: NDArray[np.int64]
    """Each example's fold. There are at least two."""
    weights: Vector
    """For trees."""


class Fitted(NamedTuple):
    scorer: EditScorer
    held_out: Vector
    """Each example's score from a scorer that was fitted without its fold."""


def fit_linear(examples: Examples, seed: int, jobs: int | None) -> tuple[LinearScorer, Vector]:
    encoding, labels = Encoding.fit(examples.columns), examples.labels
    rows = encoding.encode(examples.columns)

    def fit(phi: float, chosen: NDArray[np.bool_], runs: int) -> Vector:
        some = SparseRows(rows.columns[chosen], rows.values[chosen])
        return train_confidence_weighted(
            some, labels[chosen], encoding.dimensions, phi=phi, runs=runs, seed=seed
        )

    def held_out(phi: float) -> Vector:
        scores = np.zeros(len(labels))
        for fold in np.unique(examples.folds):
            held = examples.folds == fold
            scores[held] = SparseRows(rows.columns[held], rows.values[held]).dot(
                fit(phi, ~held, _RUNS)
            )
        return scores

    def loss(scores: Vector) -> float:
        odds = fit_sigmoid(scores, labels).log_odds(scores)
        return float(np.logaddexp(0, np.where(labels, -odds, odds)).mean())

    tried = zip(_PHIS, map_threads(held_out, _PHIS, jobs), strict=True)
    phi, scores = min(tried, key=lambda attempt: loss(attempt[1]))
    log.debug("cross-validation chose phi = %g", phi)
    return LinearScorer(encoding, fit(phi, np.ones_like(labels), _RUNS)), scores


def fit_cw(examples: Examples, seed: int, jobs: int | None) -> Fitted:
    return Fitted(*fit_linear(examples, seed, jobs))


def fit_lightgbm(examples: Examples, seed: int, jobs: int | None) -> Fitted:
    columns = examples.columns
    hashed = {name: column for name, column in columns.items() if column.dtype == np.uint64}
    words = hashed or {"nothing": np.zeros(len(examples.labels), np.uint64)}
    linear, linear_scores = fit_linear(examples._replace(columns=words), seed, jobs)
    few = {name: found for name in hashed if len(found := _common(hashed[name].view(np.uint64)))}
    inputs = TreeInputs([name for name in columns if name not in hashed], few)
    rows = Rows(
        inputs.matrix(columns, linear_scores),
        examples.labels.astype(np.float64),
        weights=examples.weights,
    )
    trees, scores = cross_validate_trees(
        rows, examples.folds, categorical=range(len(few)), seed=seed, jobs=jobs
    )
    return Fitted(TreeScorer(linear, inputs, trees), scores)


def _common(column: NDArray[np.uint64]) -> NDArray[np.uint64]:
    """The commonest values, or none unless they cover nearly every row."""
    values, counts = np.unique(column, return_counts=True)
    kept = np.sort(np.argsort(-counts, kind="stable")[:_MOST_CATEGORIES])
    return values[kept] if counts[kept].sum() >= 0.95 * len(column) else values[:0]


EDIT_LEARNERS: dict[str, Callable[[Examples, int, int | None], Fitted]] = {
    "cw": fit_cw,
    "lightgbm": fit_lightgbm,
}
