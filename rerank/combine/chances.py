"""The chance of being right that an edit needs."""

import math

_LEAST, _SUREST = 1e-9, 0.99


def for_beta(chance: float, beta: float) -> float:
    """Convert a `chance` for F0.5. An edit raises an F-score if it is above F / (1 + beta^2)."""
    return min(chance * 1.25 / (1 + beta * beta), _SUREST)


def log_odds_of(chance: float) -> float:
    return math.log(max(chance, _LEAST) / max(1 - chance, _LEAST))
