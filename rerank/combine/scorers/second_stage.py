"""The verifier's say, after an edit classifier's.

It has usually learnt from the classifier's training lists, where it would seem never to err. So it
is no input of the classifier, and the two are weighed on the lists that judge them.
"""

from typing import NamedTuple

import numpy as np

from rerank.features import Batch
from rerank.features.families.verifier import HOPELESS, judge_edits
from rerank.learners import Vector
from rerank.neural import Verifier


class SecondStage(NamedTuple):
    """Weights of the two log odds."""

    classifier: float
    verifier: float
    intercept: float

    def __call__(self, first: Vector, second: Vector) -> Vector:
        both = self.classifier * first + self.verifier * second + self.intercept
        return np.where(first >= HOPELESS, both, first)


def second_opinions(batch: Batch, verifier: Verifier, first: Vector) -> Vector:
    """The verifier's log odds. It is not asked about hopeless edits, which get 0."""
    asked, odds = first >= HOPELESS, np.zeros(len(first))
    odds[asked] = judge_edits(batch, verifier, asked)
    return odds
