"""The method estimates from the start of its input, and then scores all of it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from rerank.combine.by_threshold import for_beta, log_odds_of
from rerank.combine.reliability.estimate import LEAST_EDITS, Estimate, estimate_reliability
from rerank.combine.vote import Vote
from rerank.errors import InputError, log
from rerank.nbest import NBest
from rerank.registry import COMBINE
from rerank.selection.correction import Correction
from rerank.selection.method import BETA, THRESHOLD, Method
from rerank.selection.scored import ScoredLists, pool_edits

_LEAST_NEEDED = 1e-9


@dataclass(kw_only=True)
class Reliability(Method):
    """A weighted vote, with weights estimated from the outputs alone."""

    model_jobs = (COMBINE,)

    threshold: float | None = THRESHOLD.field()
    beta: float | None = BETA.field()
    vote: Vote = field(default_factory=Vote)
    """The vote that stands in where there is too little to estimate from."""
    estimate: Estimate = None  # type: ignore[assignment]  # Until it has started.

    def load(self) -> Method:
        vote = Vote(request=self.request).load()
        if self.beta is not None:
            vote = replace(vote, learnt_votes=None, scale=2 * for_beta(0.5, self.beta))
        elif self.threshold is not None:
            vote = replace(vote, learnt_votes=None, threshold=self.threshold)
        return replace(self, vote=vote, systems=vote.systems)

    @property
    def adapts(self) -> bool:
        return self.estimate is None

    def start(self, sample: Sequence[NBest]) -> Method:
        if not self.adapts:
            return self
        estimate = estimate_reliability(sample)
        if not estimate:
            if self.request.method and sample:
                message = "an estimate needs the source and %d edits, so this is a vote"
                log.info(message, LEAST_EDITS)
            return replace(self.vote)  # Each run counts its own changes.
        started = replace(self, estimate=estimate)
        extra = log_odds_of(started.least_confidence) - log_odds_of(estimate.chance)
        needed = max(estimate.needed + extra / estimate.slope, _LEAST_NEEDED)
        estimate._replace(needed=needed).describe(f"an edit needs {needed:.2f}")
        return started

    def prepare(self, nbest: NBest) -> NBest:
        if unknown := [name for name in nbest.names if name not in self.estimate.weights]:
            raise InputError(f"the system {unknown[0]} is not among those of the first sentences")
        return nbest.top()

    def score(self, lists: Sequence[NBest]) -> ScoredLists:
        edits, offset = pool_edits(lists), log_odds_of(self.estimate.chance)
        margins = self.estimate.margins(lists, edits)
        return ScoredLists(lists, edits, [1 / (1 + math.exp(-m - offset)) for m in margins])

    @property
    def least_confidence(self) -> float:
        if self.threshold is not None:
            return self.threshold
        return for_beta(self.estimate.chance, 0.5 if self.beta is None else self.beta)

    def select(self, lists: ScoredLists) -> list[Correction]:
        return lists.corrections(self.least_confidence)
