"""A weight for each system, and the weight that an edit needs, from the outputs alone.

If each system's precision were known, the least-squares weights for predicting a right edit from
the votes would need no more labels: they solve `shared @ weights = precision * made`. Those weights
discount systems that agree with each other, and copies exactly. So only the precisions are guessed,
and only relative to the best system's. docs/combination.md gives the reasons for each step.
"""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from rerank import _native
from rerank.combine.reliability.overlaps import Overlaps, mean
from rerank.combine.vote import usual_share
from rerank.errors import log
from rerank.nbest import NBest

LEAST_EDITS = 300
"""With fewer distinct edits, an estimate is no better than a vote."""

# All the numbers here were chosen on the dev pools that docs/results.md names, and simulated ones.
_PER_EDIT = 0.4
"""What the log of a precision loses with the log of the number of edits."""
_PER_REWORDING, _REWORDING_SLACK = 8.0, 0.01
"""What it loses with the share of rewordings, beyond the slack and a standard error."""
_LITTLE_AGREEMENT = 0.3
_STRAYING, _STRAYS_SLACK = 8.0, 0.15
"""Lone edits are noise beyond this many times the expected number, and this share of all."""
_RIDGE = 0.25
_DOMINANT, _DOMINANT_OF_TWO = 0.51, 0.53
_LEAD = 1.35
_SLOPE = 3.2
"""Of an edit's log odds, over its least-squares prediction."""
_TIE = 1e-6


class Estimate(NamedTuple):
    weights: Mapping[str, float]
    """By the systems' names. They sum to 1."""
    needed: float
    """The weight at which an edit is worth making, for F0.5."""
    chance: float
    """That an edit of just that weight is right."""
    slope: float
    """Of the log odds, over the weight."""
    copies: Mapping[str, str]
    """For a near-duplicate, the system that it resembles."""
    edits: int
    """How many it was made from."""

    @classmethod
    def of_vote(cls, names: Sequence[str]) -> "Estimate":
        """What is believed before any output is seen."""
        needed = usual_share(len(names)) - _TIE
        return cls(dict.fromkeys(names, 1 / len(names)), needed, 0.5, 1.25 * _SLOPE, {}, 0)

    def margins(self, lists: Sequence[NBest], edits: _native.EditColumns) -> list[float]:
        """Return each edit's log odds, less those of the `chance`. A failed system abstains."""
        weights = [[self.weights.get(name, 0.0) for name in nbest.names] for nbest in lists]
        # Where no system with any weight is left, one that makes no edit keeps the shares at 0.
        shares = edits.shares([row if any(row) else [*row, 1.0] for row in weights])
        return [self.slope * (share - self.needed) for share in shares]

    def describe(self, use: str) -> None:
        log.info("from %s edits and no labels, these are the weights; %s", f"{self.edits:,}", use)
        width = max(map(len, self.weights))
        for name, weight in self.weights.items():
            log.info("%s", f"  {name:{width}}  {weight:.2f}  {self.remark(name)}".rstrip())

    def remark(self, name: str) -> str:
        if name in self.copies:
            return f"nearly a copy of {self.copies[name]}"
        own = (
            weight for each, weight in self.weights.items() if name == self.copies.get(each, each)
        )
        if (whole := sum(own)) >= self.needed:
            return "its edits need no other vote"
        return "adds nothing" if whole < 0.1 / len(self.weights) else ""


def estimate_reliability(lists: Sequence[NBest]) -> Estimate | None:
    """None for too few edits, or unless the lists are the same systems' outputs, with sources."""
    names = lists[0].names if lists else ()
    for nbest in lists:
        own = nbest.systems
        if not own or own.weights or not own.has_source or {*own.names} != {*names}:
            return None
    if (pool := Overlaps(lists)).edits < LEAST_EDITS:
        return None
    confirmed, found = zip(*map(pool.confirmed, range(len(pool.names))), strict=True)
    strays = _strays(pool)
    precisions, best = _precisions(pool, confirmed, found, strays)
    right = [p * (n - lost) for p, n, lost in zip(precisions, pool.made, strays, strict=True)]
    weights, agreement = _least_squares(pool, right), mean(confirmed, best)
    total, known = sum(weights), dict(zip(pool.names, weights, strict=True))
    originals = zip(pool.names, (pool.names[at] for at in pool.originals), strict=True)
    return Estimate(
        weights={name: round(known.get(name, 0.0) / total, 9) for name in names},
        needed=_needed(pool, weights, agreement, found, strays) / total,
        chance=0.2 + 0.55 * agreement,
        slope=_SLOPE * total,
        copies={name: original for name, original in originals if name != original},
        edits=pool.edits,
    )


def _precisions(
    pool: Overlaps, confirmed: Sequence[float], found: Sequence[float], strays: Sequence[float]
) -> tuple[list[float], list[float]]:
    """Each system's, relative to the best's; and weights that say which is taken for the best.

    It rises with the share of the others' edits that a system has `found`, and falls with its
    number of edits. Rewording more than the thorough systems do lowers it, but only as far as the
    system is also less often `confirmed`: else that is just its speciality. Systems that seldom
    agree say little about each other, so theirs are drawn together, towards a plain vote.
    """
    thorough = [
        say * (found[at] * (1 - strays[at] / pool.made[at])) ** 4 for at, say in enumerate(pool.say)
    ]
    usual, level = mean(pool.reworded, thorough), mean(map(math.log, confirmed), thorough)
    apart = min(max((_LITTLE_AGREEMENT - mean(confirmed, thorough)) / 0.15, 0), 1)
    logs = []
    for at, (made, reworded) in enumerate(zip(pool.made, pool.reworded, strict=True)):
        slack = _REWORDING_SLACK + math.sqrt(reworded * (1 - reworded) / made)
        excess = math.copysign(max(abs(reworded - usual) - slack, 0), reworded - usual)
        _, cost, _ = sorted([0, _PER_REWORDING * excess, 2 * (level - math.log(confirmed[at]))])
        merit = math.log(found[at]) - _PER_EDIT * math.log(made)
        logs.append(merit * (1 - 0.75 * apart) - cost * (1 - 0.4 * apart))
    merits = [own + math.log(share) / 2 for own, share in zip(logs, found, strict=True)]
    best = [say * math.exp(20 * (m - max(merits))) for say, m in zip(pool.say, merits, strict=True)]
    return [math.exp(min(own - mean(logs, best), 0)) for own in logs], best


def _strays(pool: Overlaps) -> list[float]:
    """How many of each system's edits are noise.

    As in Good-Turing estimation, its edits with one witness and with two say how many real ones it
    should have with none. Errors differ in difficulty, so only a far larger number is suspect.
    """
    if (others := len({*pool.originals}) - 1) < 2:
        return [0.0] * len(pool.names)
    strays = []
    for (alone, once, twice), made in zip(pool.by_witnesses(), pool.made, strict=True):
        expected = (once + 5) ** 2 / (twice or 1e-9) * (others - 1) / (2 * others)
        excess = max(alone - _STRAYING * expected, 0)
        strays.append(excess * min(max(10 * (excess / made - _STRAYS_SLACK), 0), 1))
    return strays


def _least_squares(pool: Overlaps, right: Sequence[float]) -> list[float]:
    """By coordinate descent, with no weight below 0. The ridge evens out systems that are alike."""
    weights = [0.0] * len(right)
    for _ in range(1000):
        before = weights.copy()
        for at, row in enumerate(pool.shared):
            rest = sum(n * weight for n, weight in zip(row, weights, strict=True))
            rest -= row[at] * weights[at]
            weights[at] = max(right[at] - rest, 0) / (row[at] * (1 + _RIDGE / pool.say[at]))
        if math.dist(before, weights) < 1e-12:
            break
    return weights


def _needed(
    pool: Overlaps,
    weights: Sequence[float],
    agreement: float,
    found: Sequence[float],
    strays: Sequence[float],
) -> float:
    """In units of the best system's precision. Strong, many or diverse systems raise it.

    The heaviest system needs no other vote if it outweighs all the rest, or if it has `found`
    far more than any. Otherwise, of three or more, none passes alone.
    """
    total, systems = sum(weights), sum(pool.say)
    needed = 0.585 + 0.3 * agreement - 0.3 / systems + max(total - 1.4, 0) / 4
    needed = min(needed, total - _TIE)  # However noisy they are, what all agree on is made.
    together = [0.0] * len(weights)
    for original, weight in zip(pool.originals, weights, strict=True):
        together[original] += weight
    top = together.index(heaviest := max(together))
    others = [found[at] for at in {*pool.originals} - {top}]
    most = total * (_DOMINANT if len(others) > 1 else _DOMINANT_OF_TWO)
    if heaviest > most and strays[top] <= pool.made[top] / 10:
        return min(needed, total / 2)
    if found[top] > _LEAD * max(others, default=0):
        return min(needed, heaviest - _TIE)
    return max(needed, heaviest + _TIE) if systems > 2.5 else needed
