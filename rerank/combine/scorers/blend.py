"""A trained classifier, trusted over the estimate only as far as its labels justify."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from rerank.combine.method import Method, Reasons, Scorer, Selector
from rerank.combine.reliability.estimate import Estimate, estimate_reliability
from rerank.combine.reliability.scorer import describe, for_beta, log_odds_of
from rerank.combine.scorers.edit_scorer import EditScorer
from rerank.features import Batch
from rerank.learners import Sigmoid, Vector
from rerank.nbest import NBest

_PLENTY = 5000


@dataclass(frozen=True)
class Blend(EditScorer):
    classifier: EditScorer
    threshold: float
    """The classifier's own. The estimate's log odds are shifted so that it decides there too."""
    estimate: Estimate
    trust: float
    """The classifier's share, from 0 to 1."""

    def in_place_of(self, plain: Method) -> Method:
        """After a small training, it estimates again from any input that has more edits."""

        def adapted(sample: Sequence[NBest]) -> tuple[Scorer, Selector]:
            fresh = estimate_reliability(sample)
            if not fresh or fresh.edits <= self.estimate.edits:
                return self, plain.selector
            describe(fresh, f"they have {1 - self.trust:.0%} of the say")
            return replace(self, estimate=fresh), plain.selector

        return replace(plain, scorer=self, adapt=adapted if self.estimate.edits < _PLENTY else None)

    def threshold_for(self, beta: float, own: float) -> float:
        """Between the classifier's `own` for this F-score, and the estimate's."""
        chance = self.estimate.chance
        moved = (
            log_odds_of(for_beta(chance, beta)) - log_odds_of(chance) + log_odds_of(self.threshold)
        )
        return float(Sigmoid()(np.array(self.trust * log_odds_of(own) + (1 - self.trust) * moved)))

    def prepare(self, nbest: NBest, k: int | None) -> NBest:
        return self.classifier.prepare(nbest, k)

    def explain(self, lists: Sequence[NBest]) -> Sequence[Reasons]:
        return self.classifier.explain(lists)

    def log_odds(self, batch: Batch) -> Vector:
        return self.mixed(batch, np.asarray(self.classifier.log_odds(batch)))

    def mixed(self, batch: Batch, odds: Vector) -> Vector:
        margins = np.array([*chain(*map(self.estimate.margins, batch.lists, batch.by_list))])
        level = log_odds_of(self.threshold)
        return np.asarray(self.trust * odds + (1 - self.trust) * (margins + level))
