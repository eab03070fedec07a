"""A verifier's judgment of the edits of systems for which there are no labels."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, chain, takewhile

import numpy as np

from rerank.combine.choice import choose_method
from rerank.combine.method import Method, Reasons, Scorer, Selector
from rerank.combine.reliability.scorer import for_beta, log_odds_of
from rerank.combine.scored import Scored
from rerank.combine.scorers import trust
from rerank.combine.scorers.edit_scorer import selector_for, with_log_odds
from rerank.combine.scorers.explanation import largest_effects
from rerank.combine.selectors.greedy import Greedy
from rerank.combine.settings import Settings
from rerank.errors import InputError, OptionError, log
from rerank.features import Batch
from rerank.features.families.verifier import judge_edits
from rerank.learners import Vector
from rerank.nbest import NBest
from rerank.neural import Verifier
from rerank.registry import VERIFIER

_SAMPLE, _MOST_LISTS = 2000, 5000
"""The edits from which the trust is estimated, and how far they are looked for."""
_SOME, _FEW = 8, 100
_MOST = 0.9


@dataclass(frozen=True)
class Verified(Scorer):
    """Another method's choice, changed by the verifier as far as the systems are distrusted."""

    verifier: Verifier
    scorer: Scorer
    selector: Selector
    trust: float = 1.0

    @classmethod
    def method(cls, settings: Settings) -> Method:
        if not (settings.judge or settings.parts):
            raise OptionError(f"`method` {VERIFIER} needs `verifier`, a model that has one")
        verifier: Verifier = settings.judge or settings.part(VERIFIER)
        verifier.graph.open()
        parts = settings.parts if settings.judge else None
        plain = choose_method(Settings(job=settings.job, parts=parts, model=bool(parts)))
        usual = for_beta(trust.CHANCE, 0.5 if settings.beta is None else settings.beta)
        selector = selector_for(settings, usual)

        def adapted(sample: Sequence[NBest]) -> tuple[Scorer, Selector]:
            several = any(len(nbest.hypotheses) > 1 for nbest in sample)
            steps = (
                plain.adapt(sample) if plain.adapt and several else (plain.scorer, plain.selector)
            )
            return cls(verifier, *steps)._estimated(sample, settings.k), selector

        scorer = cls(verifier, plain.scorer, plain.selector)
        return Method(scorer, selector, systems=plain.systems, adapt=adapted, notice=plain.notice)

    def _estimated(self, sample: Sequence[NBest], k: int | None) -> "Verified":
        step = len(sample) // _MOST_LISTS + 1
        lists = [nbest.top(k if nbest.sampled else 1) for nbest in sample[::step]]
        sizes = accumulate((len(Batch([nbest]).proposals) for nbest in lists), initial=0)
        batch = Batch(lists[: len([*takewhile(_SAMPLE.__gt__, sizes)])])
        verifier = self.verifier.remembering(self.verifier.jobs)
        pairs = zip(batch.lists, batch.by_list, strict=True)
        shares = [Scored.by_weights(n, n.weights, found).confidences for n, found in pairs]
        odds = judge_edits(batch, verifier)
        rejected = trust.rejected_share(odds, np.array([*chain(*shares)]))
        found = trust.trust_for(rejected)
        if len(odds) >= _SOME and np.mean(odds < 0) > _MOST:
            log.warning("the verifier doubts nearly every edit; was it trained on this language?")
        if len(odds) >= _FEW:
            message = "the verifier rejects %.0f%% of the edits, so its trust in them is %.1f of 1"
            log.info(message, 100 * rejected, found)
        return replace(self, verifier=verifier.forgetful(), trust=found)

    def prepare(self, nbest: NBest, k: int | None) -> NBest:
        if nbest.systems and not nbest.systems.has_source and nbest.source:
            raise InputError("the verifier judges edits of the source; give --source")
        return self.scorer.prepare(nbest, k)

    def scored(self, lists: Sequence[NBest]) -> Sequence[Scored]:
        batch, terms = self._terms(lists)
        ours, theirs = terms.values()
        return with_log_odds(batch, ours + theirs + log_odds_of(trust.CHANCE))

    def explain(self, lists: Sequence[NBest]) -> list[Reasons]:
        return largest_effects(*self._terms(lists))

    def _terms(self, lists: Sequence[NBest]) -> tuple[Batch, dict[str, Vector]]:
        """The other method may have added edits to the lists'."""
        scored = self.scorer.scored(lists)
        batch = Batch(lists).with_proposals([list(own.proposals) for own in scored])
        backing = np.array([*chain(*map(self._backing, scored))])
        ours, theirs = trust.terms(judge_edits(batch, self.verifier), backing, self.trust)
        return batch, {"verifier:odds": ours, "support": theirs}

    def _backing(self, scored: Scored) -> list[float]:
        scored.given = scored.nbest
        made = {own.edit for own in self.selector.select(scored).edits}
        least = self.selector.threshold if isinstance(self.selector, Greedy) else None
        pairs = zip(scored.proposals, scored.confidences, strict=True)
        return [
            trust.backing(p.edit in made, confidence, least, self.trust) for p, confidence in pairs
        ]
