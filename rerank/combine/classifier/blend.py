"""A trained classifier is trusted over the estimate only as far as its labels justify."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from rerank.combine.chances import for_beta, log_odds_of
from rerank.combine.edit_scorer import EditScorer
from rerank.combine.weighing.estimate import Estimate
from rerank.combine.weighing.pool import estimate_reliability
from rerank.features import Batch
from rerank.learners import Sigmoid, Vector
from rerank.nbest import NBest
from rerank.selection.correction import Reasons


@dataclass(frozen=True)
class Blend(EditScorer):
    classifier: EditScorer
    threshold: float
    """The classifier's threshold. The estimate's log odds are shifted to decide there too."""
    estimate: Estimate
    trust: float
    """The classifier's share, from 0 to 1."""

    def adapted(self, sample: Sequence[NBest]) -> "Blend":
        """Estimate again from these lists, if they have more edits than training had."""
        fresh = estimate_reliability(sample)
        if not fresh or fresh.edits <= self.estimate.edits:
            return self
        fresh.describe(f"they have {1 - self.trust:.0%} of the say")
        return replace(self, estimate=fresh)

    def threshold_for(self, beta: float, of_classifier: float) -> float:
        """Return a threshold between the classifier's for this F-score, and the estimate's."""
        chance = self.estimate.chance
        shift = log_odds_of(for_beta(chance, beta)) - log_odds_of(chance)
        of_estimate = shift + log_odds_of(self.threshold)
        odds = self.trust * log_odds_of(of_classifier) + (1 - self.trust) * of_estimate
        return float(Sigmoid()(np.array(odds)))

    def prepare(self, nbest: NBest, k: int | None) -> NBest:
        return self.classifier.prepare(nbest, k)

    def explain(self, lists: Sequence[NBest]) -> Sequence[Reasons]:
        return self.classifier.explain(lists)

    def log_odds(self, batch: Batch) -> Vector:
        return self.mixed(batch, np.asarray(self.classifier.log_odds(batch)))

    def mixed(self, batch: Batch, odds: Vector) -> Vector:
        margins = np.array(self.estimate.margins(batch.lists, batch.edits))
        level = log_odds_of(self.threshold)
        return np.asarray(self.trust * odds + (1 - self.trust) * (margins + level))
