"""Gradient-boosted trees, trained by LightGBM: a classifier, and LambdaRank (Burges 2010)."""

import math
import os
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rerank import _native
from rerank.errors import ModelError, RerankError, log
from rerank.executor import count_jobs, map_threads
from rerank.learners.pool import Vector

_FIELDS: list[tuple[str, type]] = [
    ("split_feature", int),
    ("decision_type", int),
    ("threshold", float),
    ("left_child", int),
    ("right_child", int),
    ("leaf_value", float),
    ("cat_boundaries", int),
    ("cat_threshold", int),
]


class Trees:
    """A sum of trees, kept as LightGBM's text. Safe to share between threads."""

    def __init__(self, text: str) -> None:
        self.text = text
        header, *trees = (
            dict(line.split("=", 1) for line in block.splitlines() if "=" in line)
            for block in text.partition("\nend of trees")[0].split("\nTree=")
        )
        self.rounds = len(trees)
        fields = [
            tuple([*map(kind, tree.get(key, "").split())] for key, kind in _FIELDS)
            for tree in trees
        ]
        self._native = _native.Forest(int(header["max_feature_idx"]) + 1, fields)

    def __call__(self, features: NDArray[np.float32]) -> Vector:
        """Return a classifier's log odds, or a ranker's scores."""
        if features.shape[1] != self._native.features:
            raise ModelError("the trees were trained on other features than the model names")
        return self._native.predict(features)


Matrix = NDArray[np.float32]

_LEAVES = (4, 24)
_MANY_ROWS = 100_000
"""A classifier of more rows does better with the larger trees, so the smaller are not tried."""
_MIN_CELLS_FOR_THREADS = 5_000_000
_GRADES = 8
_PATIENCE = 20
_MIN_ROUNDS = 50
"""On a small fold, the best of the first few rounds is mostly luck."""
_OPTIONS = {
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
    """The limit on trees. With held-out rows, training stops when those no longer improve."""


class Rows(NamedTuple):
    features: Matrix
    labels: Vector
    sizes: NDArray[np.int64] | None = None
    """The number of rows in each list, for ranking. Labels then go from 0 to 1 within a list."""
    weights: Vector | None = None

    def select(self, chosen: NDArray[np.bool_]) -> "Rows":
        """Select rows by a mask, which must keep or drop a list's rows together."""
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
    """Return a ranker if the rows are in lists, or else a classifier, and its held-out loss.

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
    threads = count_jobs(jobs) if rows.features.size > _MIN_CELLS_FOR_THREADS else 1
    min_leaf = int(np.clip(len(rows.labels) // 500, 5, 200))
    options = _OPTIONS | _objective(rows)
    options |= {"num_leaves": settings.leaves, "min_data_in_leaf": min_leaf}
    options |= {"seed": seed % 2**31, "num_threads": threads}

    def dataset(part: Rows, **keywords: Any) -> Any:
        labels = part.labels if part.sizes is None else np.round(part.labels * _GRADES)
        return lightgbm.Dataset(
            part.features,
            labels,
            weight=part.weights,
            group=part.sizes,
            categorical_feature=list(categorical),
            **keywords,
        )

    training = dataset(rows)
    validation: dict[str, Any] = {}
    if held_out:
        stop = lightgbm.early_stopping(_PATIENCE, verbose=False)
        validation = {"valid_sets": [dataset(held_out, reference=training)], "callbacks": [stop]}
    booster = lightgbm.train(options, training, settings.rounds, **validation)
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
    """Train trees on all rows, and score each row by trees that were trained without its fold.

    The first fold chooses their size and their number.
    """
    masks = [folds == fold for fold in np.unique(folds)]
    # Whole models side by side never wait for each other, as the threads of one model do.
    threads = max(count_jobs(jobs) // len(masks), 1)
    train = partial(train_trees, categorical=categorical, seed=seed, jobs=threads)
    sizes = _LEAVES[1:] if rows.sizes is None and len(folds) > _MANY_ROWS else _LEAVES
    settings, chosen = _choose_settings(rows, masks[0], sizes, train, jobs)
    log.debug("cross-validation chose %d trees of %d leaves", settings.rounds, settings.leaves)

    def train_without(mask: NDArray[np.bool_] | None) -> Trees:
        if mask is masks[0] and chosen.rounds == settings.rounds:
            return chosen
        return train(rows if mask is None else rows.select(~mask), settings)[0]

    final, *by_fold = map_threads(train_without, [None, *masks], jobs)
    scores = np.zeros(len(folds))
    for mask, trees in zip(masks, by_fold, strict=True):
        scores[mask] = trees(rows.features[mask])
    return final, scores


def _choose_settings(
    rows: Rows,
    mask: NDArray[np.bool_],
    sizes: Sequence[int],
    train: Callable[..., tuple[Trees, float]],
    jobs: int | None,
) -> tuple[TreeSettings, Trees]:
    first, rest = rows.select(mask), rows.select(~mask)
    tried = map_threads(lambda size: train(rest, TreeSettings(size), held_out=first), sizes, jobs)
    leaves, (trees, _) = min(zip(sizes, tried, strict=True), key=lambda attempt: attempt[1][1])
    return TreeSettings(leaves, max(trees.rounds, _MIN_ROUNDS)), trees
