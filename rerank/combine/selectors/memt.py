"""System combination by a search through the aligned outputs (Heafield and Lavie 2010)."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import cast

from rerank import _native
from rerank.combine.correction import Correction
from rerank.combine.method import Method, Scorer, Selector
from rerank.combine.scored import Scored
from rerank.combine.selectors.vote import fill_failures
from rerank.combine.settings import MEMT, Settings
from rerank.errors import InputError, OptionError, log
from rerank.learners import Vector
from rerank.lm import LanguageModel, SentenceModel
from rerank.nbest import Hypothesis, NBest
from rerank.nbest.lists import with_source
from rerank.nbest.outputs import Outputs, as_list, names_of, weights_of

# At -1, a word that half of the systems have would be as good as none.
_LENGTH, _LM = -0.8, 0.03
_TIE = 1e-9


@dataclass(frozen=True, eq=False, kw_only=True)
class Memt:
    """The sentence may switch between outputs at any word. It needs no source."""

    support: Mapping[str, tuple[float, float]]
    """For each system, the weights of the unigrams and of the bigrams that it has too."""
    length: float
    lm: float = 0.0
    language_model: LanguageModel | None = None
    beam: int = 50
    """Paths kept of those that have used equally many words. 0 keeps all."""

    @classmethod
    def untuned(
        cls,
        systems: Collection[str],
        weights: Mapping[str, float] | None = None,
        language_model: LanguageModel | None = None,
    ) -> "Memt":
        """Close to a vote on each word and pair of words. Ties go to the earlier system."""
        given = weights_of(systems, weights)
        total = sum(given.values())
        shares = {name: w / total * (1 - _TIE * at) for at, (name, w) in enumerate(given.items())}
        return cls(
            support={name: (share, share) for name, share in shares.items()},
            length=_LENGTH,
            lm=_LM if language_model else 0.0,
            language_model=language_model,
        )

    @property
    def vector(self) -> list[float]:
        """The weights, in the order of the features that `search` gives."""
        return [*chain(*self.support.values()), self.length, self.lm]

    def search(self, row: Outputs | NBest, k: int) -> tuple[list[str], list[float], Vector]:
        """The k best distinct sentences, their scores, and a row of features for each."""
        if k < 1 or self.beam < 0:
            raise InputError("k must be at least 1, and the beam at least 0")
        inputs = [h.text for h in fill_failures(with_source(as_list(row)), self.support).hypotheses]
        model = self.language_model._native if self.language_model else None
        return _native.search_memt(inputs, self.vector, model, k, self.beam)

    def nbest(self, row: Outputs | NBest, k: int = 10) -> NBest:
        """With no source, the most central output stands in for it."""
        texts, scores, features = self.search(given := with_source(as_list(row)), k)
        names = [f"{name}:{what}" for name in self.support for what in ("unigrams", "bigrams")]
        names += ["length", "lm"] if self.language_model else ["length"]
        columns = (dict(zip(names, values, strict=False)) for values in features.tolist())
        return NBest(given.source, tuple(map(Hypothesis, texts, scores, columns)))

    def correct(self, row: Outputs) -> Correction:
        """An edit's confidence is the share of the systems that make it."""
        return Method(_OneVoteEach(), MemtSearch(self)).correct_one(row)


class _OneVoteEach(Scorer):
    def scored(self, lists: Sequence[NBest]) -> list[Scored]:
        return [Scored.by_weights(nbest, [1.0] * len(nbest.hypotheses)) for nbest in lists]


@dataclass
class MemtSearch(Selector):
    trained: Memt | None = None
    language_model: LanguageModel | None = None

    @classmethod
    def method(cls, settings: Settings) -> Method:
        if not settings.parts:
            return Method(_OneVoteEach(), cls(None, settings.language_model))
        combiner = settings.combiner(MEMT)
        if settings.language_model or settings.weights:
            raise OptionError("with a `model`, memt takes no language model and no `weights`")
        return Method(_OneVoteEach(), cls(combiner.trained), systems=combiner.systems)

    def select(self, scored: Scored) -> Correction:
        [text], _, _ = self.search_for(scored.given).search(scored.given, 1)
        return scored.as_text(text)

    def search_for(self, nbest: NBest) -> Memt:
        if self.trained:
            return self.trained
        weights, sound = (
            dict(zip(names_of(nbest), nbest.weights, strict=True)),
            names_of(nbest.top()),
        )
        if any(weights[name] for name in sound):
            weights = {name: weight * (name in sound) for name, weight in weights.items()}
        return Memt.untuned(weights, weights, self.language_model)


def search_lists(method: Method, rows: Iterable[NBest | Outputs], k: int) -> Iterator[NBest]:
    """The k best sentences of a method that is MEMT."""
    for nbest in map(with_source, map(as_list, rows)):
        method.check(nbest)
        yield cast(MemtSearch, method.selector).search_for(nbest).nbest(nbest, k)


def searchable_model(models: Mapping[str, SentenceModel]) -> LanguageModel | None:
    """The first that the search can use."""
    for name, model in models.items():
        if isinstance(model, LanguageModel):
            return model
        log.warning("MEMT cannot search with %s, a KenLM binary; give it as ARPA", name)
    return None
