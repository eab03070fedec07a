"""Metrics, each as statistics per sentence and a way to turn their sum into a score."""

from typing import TYPE_CHECKING

from rerank.lazy import lazy_names
from rerank.metrics.bleu import Bleu
from rerank.metrics.errant import Errant
from rerank.metrics.f_score import Counts, FScore
from rerank.metrics.gleu import Gleu
from rerank.metrics.imeasure import IMeasure
from rerank.metrics.m2 import M2
from rerank.metrics.meteor import Meteor
from rerank.metrics.metric import Metric, Score, Tally

if TYPE_CHECKING:
    from rerank.metrics.significance import (
        bootstrap,
        confidence_interval,
        paired_bootstrap,
        paired_t_test,
        sign_test,
    )
else:
    __getattr__ = lazy_names(
        __name__,
        {
            "significance": [
                "bootstrap",
                "confidence_interval",
                "paired_bootstrap",
                "paired_t_test",
                "sign_test",
            ]
        },
    )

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
    "bootstrap",
    "confidence_interval",
    "paired_bootstrap",
    "paired_t_test",
    "sign_test",
]
