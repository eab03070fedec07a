"""What a verifier thinks of systems' edits says how far to trust them, with no labels.

A strong system knows more than the verifier does, so the few of its edits that the verifier rejects
are mostly right. A weak system has many more of those, and they are not.
"""

from dataclasses import dataclass

import numpy as np

from rerank.combine.chances import log_odds_of
from rerank.learners import Vector

CHANCE = 0.4
"""The chance at which an edit is worth making for F0.5. It was chosen as those below were."""


@dataclass(frozen=True)
class _Tuned:
    """These were all chosen on the outputs of 20 systems for BEA dev, FCE dev and CoNLL-2013."""

    # An edit is rejected below these log odds. A strong system has at most the first share of its
    # edits rejected, and a weak one at least the second. The prior lies midway.
    rejected_odds: float = -3.0
    strong_share: float = 0.08
    weak_share: float = 0.115
    prior_edits: int = 30
    # This share of an edit's backing is the method's decision itself, however narrow that was.
    base_firmness: float = 0.15
    firmness_per_trust: float = 0.45
    # Trust shrinks both opinions, and at its fullest multiplies the systems' weight by the factor.
    shrinkage_per_trust: float = 2
    backing_weight: float = 1.5
    trusted_factor: int = 4


_TUNED = _Tuned()


def rejected_share(odds: Vector, shares: Vector) -> float:
    """Return the smoothed share of rejected edits. Each counts by its share of the systems."""
    prior = _TUNED.prior_edits * (_TUNED.strong_share + _TUNED.weak_share) / 2
    rejected = (odds < _TUNED.rejected_odds) @ shares
    return float((rejected + prior) / (shares.sum() + _TUNED.prior_edits))


def trust_for(rejected: float) -> float:
    """Return the trust in the systems, from 0 to 1."""
    return float(np.interp(rejected, [_TUNED.strong_share, _TUNED.weak_share], [1, 0]))


def backing(is_chosen: bool, confidence: float, least: float | None, trust: float) -> float:
    """Return the plain method's backing: 1 for a single system's edit, below 0 if not chosen.

    `least` is the confidence that this method asks for. A vote has none.
    """
    lead = 2 * confidence - 1
    if least is not None:
        lead = (log_odds_of(confidence) - log_odds_of(least)) / 2
    firmness = _TUNED.base_firmness + _TUNED.firmness_per_trust * trust
    return firmness * (1 if is_chosen else -1) + (1 - firmness) * lead


def terms(odds: Vector, backings: Vector, trust: float) -> tuple[Vector, Vector]:
    """Split each edit's lead over `CHANCE`, in log odds, between the verifier and the systems."""
    scale = 1 / (1 + _TUNED.shrinkage_per_trust * trust)
    weight = scale * _TUNED.backing_weight * _TUNED.trusted_factor**trust
    return scale * (odds - log_odds_of(CHANCE)), weight * backings
