"""This is a Bayesian logistic regression of a repair's rightness on the systems that make it.

Its prior is the estimate with no labels, and its posterior a Gaussian (Laplace's approximation).
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rerank.combine.chances import break_even
from rerank.combine.weighing.estimate import Estimate
from rerank.combine.weighing.overlaps import Votes
from rerank.learners import Sigmoid, Vector


@dataclass(frozen=True)
class _Tuned:
    """These were chosen on random pools of the outputs for BEA dev, GMEG dev, Czech and Arabic."""

    # The prior's standard deviations, in log odds: of all edits together, of the gain of all the
    # systems together, and of one system's gain, which is divided by the root of their number.
    level: float = 0.7
    total: float = 1.0
    system: float = 1.6
    # A share of the prior's weights is spread evenly, so that answers can bring any system back.
    evenness: float = 0.4
    # The edits of all the systems are taken to mend this share of the errors.
    recall: float = 0.6


_TUNED = _Tuned()
_LEAST_GAIN = 1e-3
_DRAWS = 400


class Belief(NamedTuple):
    names: Sequence[str]
    mean: Vector
    """This has the log odds of an edit that nobody makes, and then what each system adds."""
    covariance: Vector
    groups: Vector
    """Each set of systems that make the same edits has a row: a 1, and then 1 for each member."""
    sizes: Vector
    """These are the numbers of those edits."""

    @classmethod
    def of(cls, estimate: Estimate, votes: Votes) -> "Belief":
        names, size = [*estimate.weights], len(estimate.weights)
        groups = np.array([[1, *(name in makers for name in names)] for makers in votes.groups])
        weights = np.array([*estimate.weights.values()])
        weights += _TUNED.evenness * (1 / size - weights)
        mean = np.array([estimate.log_odds(()), *(estimate.slope * weights)])
        covariance = np.zeros((size + 1, size + 1))
        covariance[1:, 1:] = _TUNED.system**2 * (np.eye(size) - 1 / size) / size
        steeper = np.array([-estimate.needed, *weights])
        covariance += _TUNED.total**2 * np.outer(steeper, steeper)
        covariance[0, 0] += _TUNED.level**2
        sizes = np.array([*votes.groups.values()], np.float64)
        return cls(names, mean, covariance, groups.reshape(-1, size + 1).astype(np.float64), sizes)

    def updated(self, shares: Vector, are_right: Vector) -> "Belief":
        """Learn from answers. Each has a row with the share of its edits that each system makes."""
        rows = np.column_stack([np.ones(len(shares)), shares])
        prior, mean = np.linalg.inv(self.covariance), self.mean
        for _ in range(100):
            chances = Sigmoid()(rows @ mean)
            curvature = prior + (rows.T * chances * (1 - chances)) @ rows
            slope = rows.T @ (are_right - chances) - prior @ (mean - self.mean)
            step = np.linalg.solve(curvature, slope)
            mean = mean + step / max(1, np.abs(step).max())  # A full step may overshoot.
            if np.abs(step).max() < 1e-9:
                break
        return self._replace(mean=mean, covariance=np.linalg.inv(curvature))

    def estimate(self) -> Estimate:
        """Return the estimate that makes the edits with the best expected F0.5."""
        gains = self.mean[1:].clip(_LEAST_GAIN)
        usage = self.sizes @ self.groups[:, 1:] / self.sizes.sum()
        base = self.mean[0] + (self.mean[1:] - gains) @ usage
        chance = self._break_even(Sigmoid()(base + self.groups[:, 1:] @ gains))
        by_name = dict(zip(self.names, gains.tolist(), strict=True))
        return Estimate.of_log_odds(float(base), by_name, chance, int(self.sizes.sum()))

    def _break_even(self, chances: Vector) -> float:
        groups = zip(chances.tolist(), self.sizes.tolist(), strict=True)
        return break_even(groups, float(chances @ self.sizes) / _TUNED.recall)

    def _drawn_chances(self) -> Vector:
        """Return each group's chance, in a row for each of many plausible beliefs."""
        noise = np.random.default_rng(0).standard_normal((_DRAWS, len(self.mean)))
        drawn = self.mean + noise @ np.linalg.cholesky(self.covariance).T
        return Sigmoid()(drawn @ self.groups.T)

    def precisions(self) -> Vector:
        """Return a row for each system: its precision, and the ends of a 90% interval."""
        made = self.groups[:, 1:] * self.sizes[:, None]
        drawn = self._drawn_chances() @ made / made.sum(0).clip(1)
        return np.asarray(np.quantile(drawn, [0.5, 0.05, 0.95], axis=0).T)

    def expected_loss(self) -> float:
        """Return the points of F0.5 that this choice should lose, beside one with every answer."""
        chances, estimate = self._drawn_chances(), self.estimate()
        is_made = self.groups[:, 1:] @ [*estimate.weights.values()] >= estimate.needed
        right, quarter = chances * self.sizes, chances @ self.sizes / _TUNED.recall / 4
        order = np.argsort(-chances, axis=1)
        best = np.take_along_axis(right, order, 1).cumsum(1)
        best /= self.sizes[order].cumsum(1) + quarter[:, None]
        return float(
            125 * (best.max(1) - right @ is_made / (self.sizes @ is_made + quarter)).mean()
        )
