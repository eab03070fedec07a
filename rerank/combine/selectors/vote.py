"""Making the edits that enough hypotheses or systems make."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial

from rerank.combine.agreement import Agreement
from rerank.combine.correction import Correction
from rerank.combine.method import Method, Selector
from rerank.combine.scored import Scored
from rerank.combine.scored_lists import ScoredLists
from rerank.combine.selectors.greedy import correct_greedily
from rerank.combine.settings import Settings
from rerank.errors import InputError, OptionError, log
from rerank.nbest import Hypothesis, NBest
from rerank.nbest.hypotheses import texts_of
from rerank.nbest.outputs import Outputs, names_of, texts_by_name
from rerank.registry import COMBINE, COMBINER

_OVER_HALF = math.nextafter(0.5, 1)
_ROUNDING = 1e-9
_rounded = lru_cache(partial(round, ndigits=12))
"""Users' weights of 0.1 and 0.2 must tie with one of 0.3."""
_MANY_SENTENCES, _TIMID = 50, 0.6


@dataclass
class Vote(Selector):
    threshold: float | None = None
    min_votes: float | None = None
    learnt_votes: int | None = None
    """A combiner's `min_votes`, which holds where systems have one vote each."""
    scale: float = 1.0
    """Of the usual share of the systems."""
    _by_vote: float = 0.0
    _by_system: float = 0.0

    @classmethod
    def method(cls, settings: Settings) -> Method:
        if settings.job != COMBINE or not settings.parts:
            return Method(Agreement(), cls(settings.threshold, settings.min_votes))
        combiner = settings.part(COMBINER)
        selector = cls(None, settings.min_votes, combiner.min_votes)
        return Method(Agreement(), selector, systems=combiner.systems)

    def select(self, scored: Scored) -> Correction:
        if scored.given.systems:
            scored.confidences = list(map(_rounded, scored.confidences))
        correction = _at_least(self._least(scored.given, scored.weights), scored)
        self._count(scored.given, correction)
        return correction

    def _select_all(self, lists: ScoredLists) -> Sequence[Correction]:
        kinds = {bool(nbest.systems) for nbest in lists.given}
        if len(kinds) > 1 or not lists.weights:
            return super()._select_all(lists)
        if True in kinds:
            lists.confidences = list(map(_rounded, lists.confidences))
        least = [*map(self._least, lists.given, lists.weights)]
        plain = lists.plain_corrections(least, needs=False)
        corrections = [own or _at_least(least[at], lists[at]) for at, own in enumerate(plain)]
        for given, correction in zip(lists.given, corrections, strict=True):
            self._count(given, correction)
        return corrections

    def _least(self, given: NBest, weights: Sequence[float]) -> float:
        """The share of the weights that an edit needs."""
        if not (systems := given.systems):
            return _OVER_HALF if self.threshold is None else self.threshold
        if (votes := self._votes(given)) is not None:
            return votes * (1 - _ROUNDING) / (math.fsum(weights) or 1)
        if self.threshold is not None:
            return self.threshold
        usual = usual_share(len(weights)) - _ROUNDING
        return self.scale * (usual if systems.has_source else 0.5 + _ROUNDING)

    def _count(self, given: NBest, correction: Correction) -> None:
        if given.systems and given.systems.has_source and self._votes(given) is None:
            texts = texts_of(given.hypotheses)
            kept = texts.count(given.source) + (texts.count("") if given.source else 0)
            self._by_vote += bool(correction.edits)
            self._by_system += 1 - kept / len(texts) if texts else 0

    def _votes(self, given: NBest) -> float | None:
        assert given.systems
        if self.min_votes is not None:
            total = math.fsum(given.weights)
            if not 0 < self.min_votes <= total + _ROUNDING:
                raise OptionError(f"an edit cannot need {self.min_votes:g} votes of {total:g}")
            return self.min_votes
        if self.learnt_votes and not given.systems.weights:
            if not given.systems.has_source and given.source:
                raise InputError("the model votes on edits of the source; give --source")
            return self.learnt_votes
        return None

    def finish(self) -> None:
        if self._by_system > _MANY_SENTENCES and self._by_vote < _TIMID * self._by_system:
            log.warning(
                "the systems seldom agree: on average one changes %d sentences, and the vote %d;"
                " try fewer --min-votes, or `rerank train combiner`",
                *(self._by_system, self._by_vote),
            )
        self._by_vote = self._by_system = 0.0


def _at_least(share: float, scored: Scored) -> Correction:
    return correct_greedily(scored.nbest.source, scored.edits(share), 0)


@lru_cache
def usual_share(systems: int) -> float:
    """Of the votes: half for up to eight systems, then four votes, and from twelve a third."""
    return min(1 / 2, max(4 / (systems or 1), 1 / 3))


def select_by_agreement(nbest: NBest, *, threshold: float | None = None) -> Correction:
    """Make the edits whose hypotheses hold at least this share of the list's `weights`.

    By default that is more than half. Samples then vote, and a beam gives its best hypothesis; a
    higher threshold keeps only those of its edits that the runners-up make too.
    """
    return Method(Agreement(), Vote(threshold)).correct_one(nbest)


def vote(
    source: str | None,
    outputs: Mapping[str, str],
    *,
    min_votes: float | None = None,
    weights: Mapping[str, float] | None = None,
) -> Correction:
    """Make each edit that enough of the named systems make: by default, the `usual_share`.

    A system has as many votes as its weight, but none where its output is empty or looping. Of
    conflicting edits, the one with more votes wins, and then that of the earlier system. With no
    source, the most central output stands in for it, and changing that takes more than half.
    """
    method = Method(Agreement(), Vote(min_votes=min_votes))
    return method.correct_one(Outputs(source, outputs, weights))


def fill_failures(nbest: NBest, systems: Iterable[str]) -> NBest:
    """These systems' outputs in order, for a trained method. One that failed follows the vote."""
    source, sound, names = nbest.source, nbest.top(), tuple(systems)
    if sound is nbest and names == names_of(nbest):
        return nbest
    texts = texts_by_name(sound)
    if len(texts) < len(nbest.hypotheses):
        voted = NBest(source, (Hypothesis(vote(source, texts).text),)).top().best
        texts = dict.fromkeys(names_of(nbest), voted) | texts
    return Outputs(source, {name: texts[name] for name in names}).as_list()
