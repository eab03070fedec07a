"""A vote makes the edits that enough hypotheses or systems make."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial

from rerank.combine.agreement import ByAgreement, weights_to_show
from rerank.combine.chances import usual_share
from rerank.combine.weighing.votes_needed import best_number_of_votes
from rerank.errors import InputError, OptionError, log
from rerank.nbest import NBest
from rerank.nbest.lists import Systems
from rerank.nbest.outputs import Outputs
from rerank.pipeline.loop import correct_lists
from rerank.registry import COMBINE, COMBINER, CORRECT, SELECT, VOTE
from rerank.selection.correction import Correction
from rerank.selection.method import THRESHOLD, Request
from rerank.selection.scored import ScoredLists
from rerank.settings import setting

_OVER_HALF = 0.5 + 1e-12
_ROUNDING = 1e-9
_rounded = lru_cache(partial(round, ndigits=12))
"""Users' weights of 0.1 and 0.2 must tie with one of 0.3."""
_MANY_SENTENCES, _TIMID = 50, 0.6
"""A vote that changes under this share of as many sentences as a system does gets a warning."""


@dataclass(kw_only=True)
class Vote(ByAgreement):
    """This makes the edits that enough hypotheses or systems make.

    In a list an edit needs over half of the weights. So samples vote, and a beam gives its best
    hypothesis. Of systems it needs the number that suits their agreement; failing that the
    `usual_share`, or with no source over half. A system
    abstains where its output is empty or looping. Of rival repairs, the one whose edits have the
    most votes to spare wins, and then that of the earlier system.
    """

    model_jobs = (COMBINE,)

    threshold: float | None = THRESHOLD.field(only=[SELECT])
    min_votes: float | None = setting(
        None, "Make the edits that get at least N votes.", metavar="N", least=0, only=[COMBINE]
    )
    name: str = VOTE
    learnt_votes: int | None = None
    """A combiner's `min_votes`, which holds where systems have one vote each."""
    scale: float = 1.0
    """A factor on the usual share of the systems."""
    _changed_by_vote: float = 0.0
    _changed_by_system: float = 0.0

    def load(self) -> "Vote":
        if self.request.job != COMBINE or self.request.model is None:
            return self
        combiner = self.request.part(COMBINER)
        return replace(self, learnt_votes=combiner.min_votes, systems=combiner.systems)

    @property
    def adapts(self) -> bool:
        given = (self.min_votes, self.weights, self.threshold, self.learnt_votes)
        return self.request.job == COMBINE and given == (None,) * len(given)

    @property
    def suits_processes(self) -> bool:
        return False  # Sending a list to another process takes as long as voting on it.

    def start(self, sample: Sequence[NBest]) -> "Vote":
        votes = best_number_of_votes(sample) if self.adapts else None
        if votes is None:
            return replace(self)  # Each run counts its own changes.
        log.info("an edit needs %d of the %d votes", votes, len(sample[0].names))
        return replace(self, threshold=(votes - 0.5) / len(sample[0].names))

    def score(self, lists: Sequence[NBest]) -> ScoredLists:
        if self.threshold is not None and self.request.job == CORRECT:  # As they are shown.
            return ScoredLists.by_weights(lists, [*map(weights_to_show, lists)])
        scored = super().score(lists)
        if any(nbest.systems for nbest in lists):
            scored.confidences = [*map(_rounded, scored.confidences)]
        return scored

    def select(self, lists: ScoredLists) -> list[Correction]:
        shares = [*map(self._needed_share, lists.records, lists.weights or ())]
        corrections = lists.corrections(shares)
        if self.min_votes is None:
            for nbest, correction in zip(lists.records, corrections, strict=True):
                self._count(nbest, correction)
        return corrections

    def _needed_share(self, nbest: NBest, weights: Sequence[float]) -> float:
        systems, votes = nbest.systems, self.min_votes
        if not systems:
            return _OVER_HALF if self.threshold is None else self.threshold
        if votes is not None:
            total = math.fsum(nbest.weights)
            if not 0 < votes <= total + _ROUNDING:
                raise OptionError(f"an edit cannot need {votes:g} votes of {total:g}")
        elif self.learnt_votes and not systems.weights:
            if not systems.has_source and nbest.source:
                raise InputError("the model votes on edits of the source; give --source")
            votes = self.learnt_votes
        if votes is not None:
            return votes * (1 - _ROUNDING) / (math.fsum(weights) or 1)
        if self.threshold is not None:
            return self.threshold
        if not systems.has_source:
            return self.scale * (0.5 + _ROUNDING)
        return self.scale * (usual_share(len(weights)) - _ROUNDING)

    def _count(self, nbest: NBest, correction: Correction) -> None:
        systems, texts = nbest.systems, nbest.columns.texts
        if texts and systems and systems.has_source and (systems.weights or not self.learnt_votes):
            unchanged = texts.count(nbest.source) + (texts.count("") if nbest.source else 0)
            self._changed_by_vote += bool(correction.edits)
            self._changed_by_system += 1 - unchanged / len(texts)

    def finish(self) -> None:
        by_system, by_vote = self._changed_by_system, self._changed_by_vote
        if by_system > _MANY_SENTENCES and by_vote < _TIMID * by_system:
            log.warning(
                "the systems seldom agree: on average one changes %d sentences, and the vote %d;"
                " try fewer --min-votes, or `rerank train combiner`",
                *(by_system, by_vote),
            )


def best_stands(request: Request, what: str, how: str) -> Vote:
    """Return the stand-in for a model that did no better on dev than the lists' best hypotheses."""
    notice = (
        f"{what} had no sure gain on dev, so the best hypotheses stand; to use it anyway, {how}"
    )
    return Vote(request=request, notice=notice)


def fill_failures(nbest: NBest, systems: Iterable[str]) -> NBest:
    """Put the outputs in a trained method's order. A system that failed follows the vote."""
    source, sound, names = nbest.source, nbest.top(), tuple(systems)
    if sound is nbest and names == nbest.names:
        return nbest
    texts = sound.outputs
    if len(texts) < len(nbest.columns):
        [voted] = correct_lists(Vote(), [Outputs(source, texts)])
        texts = dict.fromkeys(nbest.names, NBest(source, [voted.text]).top().best) | texts
    outputs = [texts[name] for name in names]
    return nbest.replace(hypotheses=outputs, systems=Systems(names))
