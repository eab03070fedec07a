"""Prediction with LightGBM's trees, without LightGBM, whose import takes longer than most files."""

import numpy as np
from numpy.typing import NDArray

from rerank import _native
from rerank.errors import ModelError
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
