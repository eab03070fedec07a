"""The method that estimates from the start of its input, and then scores all of it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

from rerank.combine.method import Method, Scorer, Selector
from rerank.combine.reliability.estimate import LEAST_EDITS, Estimate, estimate_reliability
from rerank.combine.scored import Scored
from rerank.combine.selectors.greedy import Greedy
from rerank.combine.selectors.vote import Vote
from rerank.combine.settings import Settings
from rerank.errors import InputError, log
from rerank.nbest import NBest
from rerank.nbest.outputs import names_of
from rerank.nbest.proposals import propose_edits

_LEAST, _SUREST = 1e-9, 0.99


@dataclass
class Reliability(Scorer):
    estimate: Estimate

    @classmethod
    def method(cls, settings: Settings) -> Method:
        """A vote, until it has seen enough."""
        voting = Vote.method(settings)
        if settings.beta is not None:
            voting.selector = Vote(scale=2 * for_beta(0.5, settings.beta))
        elif settings.threshold is not None:
            voting.selector = Vote(settings.threshold)
        return replace(voting, adapt=partial(cls._adapted, settings, voting))

    @classmethod
    def _adapted(
        cls, settings: Settings, voting: Method, sample: Sequence[NBest]
    ) -> tuple[Scorer, Selector]:
        if not (estimate := estimate_reliability(sample)):
            if settings.method:
                log.info(
                    "an estimate needs the source and %d edits, so this is a vote", LEAST_EDITS
                )
            return voting.scorer, voting.selector
        beta = 0.5 if settings.beta is None else settings.beta
        least = (
            for_beta(estimate.chance, beta) if settings.threshold is None else settings.threshold
        )
        more = (log_odds_of(least) - log_odds_of(estimate.chance)) / estimate.slope
        moved = estimate._replace(needed=max(estimate.needed + more, _LEAST))
        describe(moved, f"an edit needs {moved.needed:.2f}")
        return cls(estimate), Greedy(least)

    def prepare(self, nbest: NBest, k: int | None) -> NBest:
        if unknown := [name for name in names_of(nbest) if name not in self.estimate.weights]:
            raise InputError(f"the system {unknown[0]} is not among those of the first sentences")
        return nbest.top()

    def scored(self, lists: Sequence[NBest]) -> list[Scored]:
        offset, found = log_odds_of(self.estimate.chance), []
        for nbest in lists:
            margins = self.estimate.margins(nbest, proposals := propose_edits(nbest))
            chances = [1 / (1 + math.exp(-margin - offset)) for margin in margins]
            found.append(Scored(nbest, proposals, chances))
        return found


def for_beta(chance: float, beta: float) -> float:
    """An edit raises an F-score if its chance is above F / (1 + beta^2). `chance` is for F0.5."""
    return min(chance * 1.25 / (1 + beta * beta), _SUREST)


def log_odds_of(chance: float) -> float:
    return math.log(max(chance, _LEAST) / max(1 - chance, _LEAST))


def describe(estimate: Estimate, use: str) -> None:
    log.info("from %s edits and no labels, these are the weights; %s", f"{estimate.edits:,}", use)
    width = max(map(len, estimate.weights))
    for name, weight in estimate.weights.items():
        log.info("%s", f"  {name:{width}}  {weight:.2f}  {estimate.remark(name)}".rstrip())
