"""This estimates each system's weight, and the weight that an edit needs, from outputs alone.

If each system's precision were known, the least-squares weights for predicting a right edit from
the votes would need no more labels: they solve `shared @ weights = precision * edits`. They
discount systems that agree with each other, and copies exactly. So only the precisions are guessed,
and only relative to the best system's. docs/combination.md gives the reasons for each step.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from rerank import _native
from rerank.combine.chances import log_odds_of, usual_share
from rerank.combine.weighing.overlaps import Overlaps, Votes, clipped, mean
from rerank.errors import log
from rerank.nbest import NBest

LEAST_EDITS = 300
"""With fewer distinct edits, an estimate is no better than a vote."""

_TIE = 1e-6


@dataclass(frozen=True)
class _Tuned:
    """These constants were all chosen on the first six pools of docs/results.md, and simulations.

    The simulated pools have weak specialists, over-correctors, and systems with added noise.
    """

    # A log precision falls with the log of the edits, and with rewordings beyond a slack and a
    # standard error. The latter costs at most so many times the log shortfall in confirmed edits.
    edit_cost: float = 0.4
    rewording_cost: float = 8.0
    rewording_slack: float = 0.01
    unconfirmed_cost: float = 2
    # The usual system is a mean by this power of coverage. The best is a softmax this sharp, over
    # the log precision plus this share of the log coverage.
    coverage_power: int = 4
    best_sharpness: float = 20
    best_coverage: float = 0.5
    # Over this range below a low agreement, merits and rewording costs lose up to these shares.
    low_agreement: float = 0.3
    low_agreement_range: float = 0.15
    merit_shrinkage: float = 0.75
    cost_shrinkage: float = 0.4
    # Lone edits are noise beyond a multiple of the expected number and a share of all, past which
    # they count in at this slope. The prior is added to the edits with one witness.
    noise_multiple: float = 8.0
    noise_slack: float = 0.15
    noise_slope: float = 10
    witness_prior: int = 5
    # The least-squares fit has this ridge, and an edit's log odds this slope over its prediction.
    ridge: float = 0.25
    slope: float = 3.2
    # An edit of just the needed weight has this chance. A vote is taken to have this total weight.
    base_chance: float = 0.2
    chance_per_agreement: float = 0.55
    vote_weight: float = 1.25
    # The needed weight rises with agreement, with more systems, and with a total above the usual.
    base_needed: float = 0.585
    needed_per_agreement: float = 0.3
    few_systems_discount: float = 0.3
    usual_total: float = 1.4
    needed_per_total: float = 0.25
    # A system passes alone with this share of the weight, if at most one edit in so many is noise,
    # or with this many times the coverage of any other.
    dominant_share: float = 0.51
    dominant_share_of_two: float = 0.53
    edits_per_noisy_edit: int = 10
    coverage_lead: float = 1.35


_TUNED = _Tuned()
_NEGLIGIBLE = 0.1
"""A system with under this share of an equal weight is said to add nothing."""


class Estimate(NamedTuple):
    weights: Mapping[str, float]
    """The systems' weights by name, which sum to 1."""
    needed: float
    """The weight at which an edit is worth making, for F0.5."""
    chance: float
    """The chance that an edit of just that weight is right."""
    slope: float
    """The slope of the log odds, over the weight."""
    copies: Mapping[str, str]
    """For a near-duplicate, the system that it resembles."""
    edits: int
    """The number of distinct edits that it was made from."""
    weak: tuple[str, ...] = ()
    """The systems that a witness found far weaker than the best, and that have no weight."""

    @classmethod
    def of_vote(cls, names: Sequence[str]) -> "Estimate":
        """Return what is believed before any output is seen."""
        needed = usual_share(len(names)) - _TIE
        slope = _TUNED.vote_weight * _TUNED.slope
        return cls(dict.fromkeys(names, 1 / len(names)), needed, 0.5, slope, {}, 0)

    @classmethod
    def of_log_odds(
        cls, base: float, gains: Mapping[str, float], chance: float, edits: int
    ) -> "Estimate":
        """Take an edit's log odds to be the `base`, plus the gain of each system that makes it."""
        slope = sum(gains.values())
        weights = {name: round(gain / slope, 9) for name, gain in gains.items()}
        needed = min(max((log_odds_of(chance) - base) / slope, _TIE), 1 - _TIE)
        return cls(weights, needed, chance, slope, {}, edits)

    def log_odds(self, makers: Iterable[str]) -> float:
        """Return the log odds of an edit that these systems make."""
        share = sum(self.weights[name] for name in makers)
        return log_odds_of(self.chance) + self.slope * (share - self.needed)

    def margins(self, lists: Sequence[NBest], edits: _native.EditColumns) -> list[float]:
        """Return each edit's log odds, less those of the `chance`. A failed system abstains."""
        weights = [[self.weights.get(name, 0.0) for name in nbest.names] for nbest in lists]
        # Where no system with any weight is left, one that makes no edit keeps the shares at 0.
        shares = edits.shares([row if any(row) else [*row, 1.0] for row in weights])
        return [self.slope * (share - self.needed) for share in shares]

    def describe(self, use: str, labels: str = "no labels") -> None:
        log.info("from %s edits and %s, these are the weights; %s", f"{self.edits:,}", labels, use)
        width = max(map(len, self.weights))
        for name, weight in self.weights.items():
            log.info("%s", f"  {name:{width}}  {weight:.2f}  {self.remark(name)}".rstrip())

    def remark(self, name: str) -> str:
        if name in self.weak:
            return "seems far weaker than the best"
        if name in self.copies:
            return f"nearly a copy of {self.copies[name]}"
        pairs = self.weights.items()
        total = sum(weight for other, weight in pairs if name == self.copies.get(other, other))
        if total >= self.needed:
            return "its edits need no other vote"
        return "adds nothing" if total < _NEGLIGIBLE / len(self.weights) else ""


def estimate_from_agreement(votes: Votes, names: Sequence[str]) -> Estimate | None:
    """Estimate from which systems make the same edits. Return None if those are too few."""
    pool = Overlaps(votes)
    if pool.edits < LEAST_EDITS:
        return None
    confirmed, coverage = zip(*map(pool.confirmed, range(len(pool.names))), strict=True)
    noise = _noisy_edits(pool)
    precisions, best = _precisions(pool, confirmed, coverage, noise)
    counts = zip(precisions, pool.edit_counts, noise, strict=True)
    right = [precision * (edits - noisy) for precision, edits, noisy in counts]
    weights, agreement = _least_squares(pool, right), mean(confirmed, best)
    total, by_name = sum(weights), dict(zip(pool.names, weights, strict=True))
    originals = zip(pool.names, (pool.names[index] for index in pool.originals), strict=True)
    return Estimate(
        weights={name: round(by_name.get(name, 0.0) / total, 9) for name in names},
        needed=_needed(pool, weights, agreement, coverage, noise) / total,
        chance=_TUNED.base_chance + _TUNED.chance_per_agreement * agreement,
        slope=_TUNED.slope * total,
        copies={name: original for name, original in originals if name != original},
        edits=pool.edits,
    )


def _precisions(
    pool: Overlaps, confirmed: Sequence[float], coverage: Sequence[float], noise: Sequence[float]
) -> tuple[list[float], list[float]]:
    """Return each system's precision relative to the best's, and weights that say which is best.

    It rises with a system's `coverage`, its share of the others' edits, and falls with its
    number of edits. Rewording more than the thorough systems do lowers it, but only as far as the
    system is also less often `confirmed`: else that is just its speciality. Systems that seldom
    agree say little about each other, so their precisions are drawn together, towards a plain vote.
    """
    thorough = [
        weight * (coverage[i] * (1 - noise[i] / pool.edit_counts[i])) ** _TUNED.coverage_power
        for i, weight in enumerate(pool.independence)
    ]
    usual, level = mean(pool.reworded, thorough), mean(map(math.log, confirmed), thorough)
    apart = clipped((_TUNED.low_agreement - mean(confirmed, thorough)) / _TUNED.low_agreement_range)
    merit_scale, cost_scale = 1 - _TUNED.merit_shrinkage * apart, 1 - _TUNED.cost_shrinkage * apart
    logs, merits = [], []
    for system, (edits, reworded) in enumerate(zip(pool.edit_counts, pool.reworded, strict=True)):
        slack = _TUNED.rewording_slack + math.sqrt(reworded * (1 - reworded) / edits)
        excess = math.copysign(max(abs(reworded - usual) - slack, 0), reworded - usual)
        limit = _TUNED.unconfirmed_cost * (level - math.log(confirmed[system]))
        _, cost, _ = sorted([0, _TUNED.rewording_cost * excess, limit])
        merit = math.log(coverage[system]) - _TUNED.edit_cost * math.log(edits)
        logs.append(merit * merit_scale - cost * cost_scale)
        merits.append(logs[-1] + math.log(coverage[system]) * _TUNED.best_coverage)
    pairs = zip(pool.independence, merits, strict=True)
    best = [weight * math.exp(_TUNED.best_sharpness * (m - max(merits))) for weight, m in pairs]
    return [math.exp(min(value - mean(logs, best), 0)) for value in logs], best


def _noisy_edits(pool: Overlaps) -> list[float]:
    """Return how many of each system's edits are noise.

    As in Good-Turing estimation, its edits with one witness and with two say how many real ones it
    should have with none. Errors differ in difficulty, so only a far larger number is suspect.
    """
    others = len({*pool.originals}) - 1
    if others < 2:
        return [0.0] * len(pool.names)
    noise = []
    for (alone, once, twice), edits in zip(pool.by_witnesses(), pool.edit_counts, strict=True):
        ratio = (once + _TUNED.witness_prior) ** 2 / (twice or 1e-9)
        expected = ratio * (others - 1) / (2 * others)
        excess = max(alone - _TUNED.noise_multiple * expected, 0)
        noise.append(excess * clipped(_TUNED.noise_slope * (excess / edits - _TUNED.noise_slack)))
    return noise


def _least_squares(pool: Overlaps, right: Sequence[float]) -> list[float]:
    """Solve by coordinate descent, with no weight below 0. The ridge evens out similar systems."""
    weights = [0.0] * len(right)
    for _ in range(1000):
        before = weights.copy()
        for system, row in enumerate(pool.shared):
            rest = sum(n * weight for n, weight in zip(row, weights, strict=True))
            rest -= row[system] * weights[system]
            ridge = _TUNED.ridge / pool.independence[system]
            weights[system] = max(right[system] - rest, 0) / (row[system] * (1 + ridge))
        if math.dist(before, weights) < 1e-12:
            break
    return weights


def _needed(
    pool: Overlaps,
    weights: Sequence[float],
    agreement: float,
    coverage: Sequence[float],
    noise: Sequence[float],
) -> float:
    """Return the weight that an edit needs, in units of the best system's precision.

    Strong, many or diverse systems raise it. The heaviest needs no other vote if it outweighs all
    the rest, or has far more `coverage` than any. Otherwise, of three or more, none passes alone.
    """
    total, systems = sum(weights), sum(pool.independence)
    needed = _TUNED.base_needed + _TUNED.needed_per_agreement * agreement
    needed -= _TUNED.few_systems_discount / systems
    needed += max(total - _TUNED.usual_total, 0) * _TUNED.needed_per_total
    needed = min(needed, total - _TIE)  # However noisy they are, what all agree on is made.
    together = [0.0] * len(weights)
    for original, weight in zip(pool.originals, weights, strict=True):
        together[original] += weight
    heaviest = max(together)
    top = together.index(heaviest)
    others = [coverage[system] for system in {*pool.originals} - {top}]
    most = total * (_TUNED.dominant_share if len(others) > 1 else _TUNED.dominant_share_of_two)
    if heaviest > most and noise[top] <= pool.edit_counts[top] / _TUNED.edits_per_noisy_edit:
        return min(needed, total / 2)
    if coverage[top] > _TUNED.coverage_lead * max(others, default=0):
        return min(needed, heaviest - _TIE)
    three_or_more = systems > 2.5  # Near-copies count as fractions.
    return max(needed, heaviest + _TIE) if three_or_more else needed
