"""The search goes through systems' aligned outputs, guided by its weights."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import chain

from rerank import _native
from rerank.combine.vote import fill_failures
from rerank.errors import InputError, OptionError
from rerank.learners import Vector
from rerank.lm import LanguageModel, SentenceModel
from rerank.nbest import NBest
from rerank.nbest.hypotheses import Hypotheses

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
    """How many paths are kept of those that have used equally many words. 0 keeps all."""

    @classmethod
    def untuned(
        cls, weights: Mapping[str, float], language_model: LanguageModel | None = None
    ) -> "Memt":
        """Weigh nearly as a vote on words and pairs of words. Ties go to the earlier system."""
        total = sum(weights.values())
        shares = {name: w / total * (1 - _TIE * i) for i, (name, w) in enumerate(weights.items())}
        return cls(
            support={name: (share, share) for name, share in shares.items()},
            length=_LENGTH,
            lm=_LM if language_model else 0.0,
            language_model=language_model,
        )

    @property
    def vector(self) -> list[float]:
        """Return the weights, in the order of the features that `search` gives."""
        return [*chain(*self.support.values()), self.length, self.lm]

    def search(self, nbest: NBest, k: int) -> tuple[list[str], list[float], Vector]:
        """Return the k best distinct sentences, their scores, and a row of features for each."""
        if k < 1 or self.beam < 0:
            raise InputError("k must be at least 1, and the beam at least 0")
        inputs = fill_failures(nbest, self.support).columns.texts
        model = self.language_model._native if self.language_model else None
        return _native.search_memt(inputs, self.vector, model, k, self.beam)

    def nbest(self, nbest: NBest, k: int = 10) -> NBest:
        """Return the record with the k best sentences in place of the outputs."""
        texts, scores, features = self.search(nbest, k)
        names = [f"{name}:{what}" for name in self.support for what in ("unigrams", "bigrams")]
        names += ["length", "lm"] if self.language_model else ["length"]
        rows = [dict(zip(names, values, strict=False)) for values in features.tolist()]
        return nbest.replace(hypotheses=Hypotheses(texts, scores, rows), systems=None)


def searchable_model(models: Mapping[str, SentenceModel]) -> LanguageModel | None:
    """Return the one model for the search, if any. Others would go unused, so they are refused."""
    if len(models) > 1:
        raise OptionError("memt takes one language model; as `native`, give either that or text")
    model = next(iter(models.values()), None)
    if model is not None and not isinstance(model, LanguageModel):
        raise OptionError("memt cannot search with a KenLM binary; give `native` as ARPA or text")
    return model
