"""Learning algorithms: arrays in, weights out. They know nothing of sentences."""

from rerank.learners.confidence_weighted import SparseRows, train_confidence_weighted
from rerank.learners.mert import Optimum, Pool, mert

__all__ = ["Optimum", "Pool", "SparseRows", "mert", "train_confidence_weighted"]
