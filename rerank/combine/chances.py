"""These say how likely an edit must be, or how many votes it needs, to be worth making."""

import math
from collections.abc import Iterable
from functools import lru_cache

_LEAST, _SUREST = 1e-9, 0.99
ERRORS_A_TOKEN = 0.08
"""Learners' text is taken to need so many edits, where nothing says otherwise."""


def for_beta(chance: float, beta: float) -> float:
    """Convert a `chance` for F0.5. An edit raises an F-score if it is above F / (1 + beta^2)."""
    return min(chance * 1.25 / (1 + beta * beta), _SUREST)


def log_odds_of(chance: float) -> float:
    return math.log(max(chance, _LEAST) / max(1 - chance, _LEAST))


def chance_of(log_odds: float) -> float:
    return 0.5 + 0.5 * math.tanh(log_odds / 2)


def expected_f(right: float, edits: float, errors: float) -> float:
    """Return the F0.5, from 0 to 1, of so many edits of which so many should be right."""
    return 1.25 * right / (edits + 0.25 * errors)


def break_even(groups: Iterable[tuple[float, int]], errors: float) -> float:
    """Return the chance above which edits raise the expected F0.5.

    Each group is a chance, and the number of edits that have it.
    """
    best = right = edits = 0.0
    for chance, count in sorted(groups, reverse=True):
        right, edits = right + chance * count, edits + count
        best = max(best, expected_f(right, edits, errors) if edits else 0)
    return best / 1.25


@lru_cache
def usual_share(systems: int) -> float:
    """Return half for up to eight systems, then four votes, and from twelve a third."""
    return min(1 / 2, max(4 / (systems or 1), 1 / 3))
