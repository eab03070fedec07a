"""How far to trust systems with no labels, from what a verifier thinks of their edits.

A strong system knows more than the verifier does, so the few of its edits that the verifier rejects
are mostly right. A weak system has many more of those, and they are not. The numbers here were
chosen on the outputs of 20 systems for BEA dev, FCE dev and CoNLL-2013.
"""

import numpy as np

from rerank.combine.by_threshold import log_odds_of
from rerank.learners import Vector

CHANCE = 0.4
"""That an edit is right, at which it is worth making for F0.5."""

_REJECTED = -3.0
_OF_STRONG, _OF_WEAK = 0.08, 0.115
"""The share of their edits that is rejected: at most, and at least."""
_PRIOR_EDITS = 30


def rejected_share(odds: Vector, shares: Vector) -> float:
    """Each edit counts by the share of the systems that make it. A few edits show little."""
    prior = _PRIOR_EDITS * (_OF_STRONG + _OF_WEAK) / 2
    return float(((odds < _REJECTED) @ shares + prior) / (shares.sum() + _PRIOR_EDITS))


def trust_for(rejected: float) -> float:
    """From 0 to 1."""
    return float(np.interp(rejected, [_OF_STRONG, _OF_WEAK], [1, 0]))


def backing(made: bool, confidence: float, least: float | None, trust: float) -> float:
    """By the method without a verifier: 1 for a single system's edit, and below 0 for one not made.

    `least` is the confidence that this method asks for. A vote has none.
    """
    lead = 2 * confidence - 1
    if least is not None:
        lead = (log_odds_of(confidence) - log_odds_of(least)) / 2
    firmness = 0.15 + 0.45 * trust  # Of its decision, however narrow that was.
    return firmness * (1 if made else -1) + (1 - firmness) * lead


def terms(odds: Vector, backings: Vector, trust: float) -> tuple[Vector, Vector]:
    """The verifier's and the systems' parts of each edit's lead over the `CHANCE`, in log odds."""
    say = 1 / (1 + 2 * trust)
    return say * (odds - log_odds_of(CHANCE)), say * 1.5 * 4**trust * backings
