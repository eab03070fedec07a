"""Learning algorithms: arrays in, weights out. They know nothing of sentences."""

from rerank.learners.confidence_weighted import SparseRows, train_confidence_weighted
from rerank.learners.mert import Optimum, mert
from rerank.learners.mira import mira
from rerank.learners.pool import Pool
from rerank.learners.pro import pro
from rerank.learners.risk import minimum_risk

__all__ = [
    "Optimum",
    "Pool",
    "SparseRows",
    "mert",
    "minimum_risk",
    "mira",
    "pro",
    "train_confidence_weighted",
]
