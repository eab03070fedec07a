"""Metrics, each as statistics per sentence and a way to turn their sum into a score.

The tests of significance are in `rerank.metrics.significance`.
"""

from rerank.metrics.bleu import Bleu
from rerank.metrics.errant import Errant
from rerank.metrics.f_score import Counts, FScore
from rerank.metrics.gleu import Gleu
from rerank.metrics.imeasure import IMeasure
from rerank.metrics.m2 import M2
from rerank.metrics.meteor import Meteor
from rerank.metrics.metric import Metric, Score, Tally

__all__ = [
    "M2",
    "Bleu",
    "Counts",
    "Errant",
    "FScore",
    "Gleu",
    "IMeasure",
    "Meteor",
    "Metric",
    "Score",
    "Tally",
]
