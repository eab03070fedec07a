"""How far to trust systems with no labels, from what a verifier thinks of their edits.

A strong system knows more than the verifier does, so the few of its edits that the verifier doubts
are mostly right. A weak system's are not.
"""

import math

import numpy as np

from rerank.combine.reliability.scorer import log_odds_of
from rerank.learners import Sigmoid, Vector
from rerank.neural.verifier.inference import Calibration

CHANCE = 0.4
"""That an edit is right, at which it is worth making for F0.5."""


def quality(odds: Vector, shares: Vector, calibration: Calibration) -> float:
    """The mean chance of their edits, each weighed by the share of the list that makes it."""
    return float((Sigmoid()(odds) @ shares + 10 * 0.5) / (shares.sum() + 10))


def trust_for(quality: float) -> float:
    return float(np.interp(quality, [0.3, 0.6], [1, 4]))


def backing(made: bool, confidence: float, least: float | None) -> float:
    """From the other method: 1 for a single system's edit, and below 0 if it would not be made."""
    lead = (
        2 * confidence - 1 if least is None else (log_odds_of(confidence) - log_odds_of(least)) / 2
    )
    return math.copysign(0.5, made - 0.5) + lead / 2


def terms(odds: Vector, backing: Vector, trust: float) -> tuple[Vector, Vector]:
    """The verifier's and the systems' parts of each edit's lead over the `CHANCE`, in log odds."""
    return odds - log_odds_of(CHANCE), backing * trust
