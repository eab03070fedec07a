"""Growing gradient-boosted trees with LightGBM: a classifier, and LambdaRank (Burges 2010)."""

import math
import os
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rerank.errors import RerankError, log
from rerank.learners.forest import Trees
from rerank.learners.pool import Vector
from rerank.parallel import count_jobs, map_threads

Matrix = NDArray[np.float32]

_LEAVES = (4, 24)
_MANY_ROWS = 100_000
"""A classifier of more rows does better with the larger trees, so the smaller are not tried."""
_WORTH_THREADS = 5_000_000
_GRADES = 8
_PATIENCE = 20
_FEWEST_ROUNDS = 50
"""On a small fold, the best of the first few rounds is mostly luck."""
_FIXED = {
    "learning_rate": 0.1,
    "feature_fraction": 0.5,
    "lambda_l2": 30.0,
    "max_bin": 63,
    # With these two, the trees do not depend on the number of threads.
    "deterministic": True,
    "force_col_wise": True,
    "verbosity": -1,
}


class TreeSettings(NamedTuple):
    leaves: int = 31
    rounds: int = 400
    """The most trees. With held-out rows, training stops when those no longer improve."""


class Rows(NamedTuple):
    features: Matrix
    labels: Vector
    sizes: NDArray[np.int64] | None = None
    """For ranking: how many rows each list has. Labels then go from 0 to 1 within a list."""
    weights: Vector | None = None

    def only(self, chosen: NDArray[np.bool_]) -> "Rows":
        """A list's rows must be chosen together."""
        sizes = None if self.sizes is None else self.sizes[chosen[np.cumsum(self.sizes) - 1]]
        return Rows(
            self.features[chosen],
            self.labels[chosen],
            sizes,
            None if self.weights is None else self.weights[chosen],
        )


def train_trees(
    rows: Rows,
    settings: TreeSettings,
    *,
    held_out: Rows | None = None,
    categorical: Sequence[int] = (),
    seed: int = 0,
    jobs: int | None = None,
) -> tuple[Trees, float]:
    """A ranker if the rows are in lists, or else a classifier; and its loss on the held-out rows.

    The `categorical` columns hold small whole numbers that have no order.
    """
    # OpenMP's threads spin while they wait, which on a busy machine takes most of their time.
    os.environ.setdefault("OMP_WAIT_POLICY", "passive")
    try:
        import lightgbm
    except OSError as error:
        remedy = "on macOS, run `brew install libomp`; on Debian, install libgomp1"
        raise RerankError(f"LightGBM cannot be loaded; {remedy}. {error}") from None

    # With little to do, threads spend far longer waiting for each other than working.
    threads = count_jobs(jobs) if rows.features.size > _WORTH_THREADS else 1
    least = int(np.clip(len(rows.labels) // 500, 5, 200))
    options = _FIXED | _objective(rows) | {"num_leaves": settings.leaves, "min_data_in_leaf": least}
    options |= {"seed": seed % 2**31, "num_threads": threads}

    def dataset(part: Rows, **more: Any) -> Any:
        labels = part.labels if part.sizes is None else np.round(part.labels * _GRADES)
        return lightgbm.Dataset(
            part.features,
            labels,
            weight=part.weights,
            group=part.sizes,
            categorical_feature=list(categorical),
            **more,
        )

    training = dataset(rows)
    checks: dict[str, Any] = {}
    if held_out:
        stop = lightgbm.early_stopping(_PATIENCE, verbose=False)
        checks = {"valid_sets": [dataset(held_out, reference=training)], "callbacks": [stop]}
    booster = lightgbm.train(options, training, settings.rounds, **checks)
    measured = sum(booster.best_score["valid_0"].values()) if held_out else math.nan
    text = booster.model_to_string()
    trees = Trees(text[: text.index("\nparameters:")])  # They name the number of threads.
    return trees, measured if rows.sizes is None else -measured


def _objective(rows: Rows) -> dict[str, Any]:
    if rows.sizes is None:
        return {"objective": "binary"}
    gains = list(range(_GRADES + 1))
    return {
        "objective": "lambdarank",
        "label_gain": gains,
        "eval_at": [10],
        "lambdarank_norm": False,
    }


def cross_validate_trees(
    rows: Rows,
    folds: NDArray[np.int64],
    *,
    categorical: Sequence[int] = (),
    seed: int = 0,
    jobs: int | None = None,
) -> tuple[Trees, Vector]:
    """Trees of all the rows, and each row's score from trees that were grown without its fold.

    The first fold chooses their size and their number.
    """
    masks = [folds == fold for fold in np.unique(folds)]
    # Whole models side by side never wait for each other, as the threads of one model do.
    threads = max(count_jobs(jobs) // len(masks), 1)
    train = partial(train_trees, categorical=categorical, seed=seed, jobs=threads)
    many = rows.sizes is None and len(folds) > _MANY_ROWS
    settings, chosen = _choose(rows, masks[0], _LEAVES[many:], train, jobs)
    log.debug("cross-validation chose %d trees of %d leaves", settings.rounds, settings.leaves)

    def without(held: NDArray[np.bool_] | None) -> Trees:
        if held is masks[0] and chosen.rounds == settings.rounds:
            return chosen
        return train(rows if held is None else rows.only(~held), settings)[0]

    whole, *blind = map_threads(without, [None, *masks], jobs)
    scores = np.zeros(len(folds))
    for held, trees in zip(masks, blind, strict=True):
        scores[held] = trees(rows.features[held])
    return whole, scores


def _choose(
    rows: Rows,
    held: NDArray[np.bool_],
    sizes: Sequence[int],
    train: Callable[..., tuple[Trees, float]],
    jobs: int | None,
) -> tuple[TreeSettings, Trees]:
    first, rest = rows.only(held), rows.only(~held)
    tried = map_threads(lambda size: train(rest, TreeSettings(size), held_out=first), sizes, jobs)
    leaves, (trees, _) = min(zip(sizes, tried, strict=True), key=lambda attempt: attempt[1][1])
    return TreeSettings(leaves, max(trees.rounds, _FEWEST_ROUNDS)), trees
