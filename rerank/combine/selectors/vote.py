"""Making the edits that enough hypotheses or systems make."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache, partial

from rerank.combine.agreement import Agreement
from rerank.combine.correction import Correction
from rerank.combine.method import Method, Selector
from rerank.combine.scored import Scored
from rerank.combine.selectors.greedy import correct_greedily
from rerank.combine.settings import Settings
from rerank.errors import InputError, OptionError, log
from rerank.nbest import Hypothesis, NBest
from rerank.nbest.outputs import Outputs, names_of, texts_by_name
from rerank.registry import COMBINE, COMBINER

_OVER_HALF = math.nextafter(0.5, 1)
_ROUNDING = 1e-9
_rounded = lru_cache(partial(round, ndigits=12))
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
        source, systems, least = scored.nbest.source, scored.given.systems, self.threshold
        votes = self._votes(scored.given) if systems else None
        if systems:  # Users' weights of 0.1 and 0.2 must tie with one of 0.3.
            scored.confidences = list(map(_rounded, scored.confidences))
        if votes is not None:
            least = votes * (1 - _ROUNDING) / (math.fsum(scored.weights) or 1)
        elif least is None and systems:
            usual = usual_share(len(scored.weights)) - _ROUNDING
            least = self.scale * (usual if systems.has_source else 0.5 + _ROUNDING)
        correction = correct_greedily(
            source, scored.edits(_OVER_HALF if least is None else least), 0
        )
        if systems and systems.has_source and votes is None:
            texts = [hypothesis.text for hypothesis in scored.given.hypotheses]
            self._by_vote += bool(correction.edits)
            self._by_system += 1 - sum(map(texts.count, {source, ""})) / len(texts) if texts else 0
        return correction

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
