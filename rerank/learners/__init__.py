"""Learning algorithms: arrays in, weights out. They know nothing of sentences.

This package is internal, and may change.
"""

from rerank.learners.confidence_weighted import SparseRows, train_confidence_weighted
from rerank.learners.forest import Trees
from rerank.learners.indicators import Indicators
from rerank.learners.mert import Optimum, mert
from rerank.learners.mira import mira
from rerank.learners.pool import Pool
from rerank.learners.pro import pro
from rerank.learners.ranking_svm import train_ranking_svm
from rerank.learners.risk import minimum_risk
from rerank.learners.trees import Rows, cross_validate_trees

__all__ = [
    "Indicators",
    "Optimum",
    "Pool",
    "Rows",
    "SparseRows",
    "Trees",
    "cross_validate_trees",
    "mert",
    "minimum_risk",
    "mira",
    "pro",
    "train_confidence_weighted",
    "train_ranking_svm",
]
