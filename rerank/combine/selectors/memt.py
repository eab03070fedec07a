"""System combination by a search through the aligned outputs (Heafield and Lavie 2010)."""

import logging
from collections.abc import Collection, Mapping
from dataclasses import dataclass

from rerank import _native
from rerank.combine.correction import Correction, ScoredEdit
from rerank.combine.selectors.vote import fill_failures
from rerank.errors import InputError
from rerank.learners.pool import Vector
from rerank.lm import LanguageModel, SentenceModel
from rerank.nbest import Hypothesis, NBest
from rerank.nbest.outputs import Outputs, weights_of
from rerank.nbest.proposals import propose_edits
from rerank.text import extract_edits

log = logging.getLogger(__name__)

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
        return [
            *(weight for pair in self.support.values() for weight in pair),
            self.length,
            self.lm,
        ]

    def search(self, row: Outputs, k: int) -> tuple[list[str], list[float], Vector]:
        """The k best distinct sentences, their scores, and a row of features for each."""
        if k < 1 or self.beam < 0:
            raise InputError("k must be at least 1, and the beam at least 0")
        _, texts = fill_failures(row)
        inputs = [texts[name] for name in self.support]
        model = self.language_model._native if self.language_model else None
        return _native.search_memt(inputs, self.vector, model, k, self.beam)

    def nbest(self, row: Outputs, k: int = 10) -> NBest:
        """With no source, the most central output stands in for it."""
        source, _ = row.settled()
        texts, scores, features = self.search(row._replace(source=source), k)
        names = [f"{name}:{what}" for name in self.support for what in ("unigrams", "bigrams")]
        names += ["length", "lm"] if self.language_model else ["length"]
        columns = (dict(zip(names, values, strict=False)) for values in features.tolist())
        return NBest(source, tuple(map(Hypothesis, texts, scores, columns)))

    def correct(self, row: Outputs) -> Correction:
        """An edit's confidence is the share of the systems that make it."""
        source, sound = row.settled()
        [text], _, _ = self.search(row._replace(source=source), 1)
        names = list(sound)
        proposals = propose_edits(NBest(source, tuple(map(Hypothesis, sound.values()))))
        makers = {p.edit: tuple(names[rank] for rank in p.ranks) for p in proposals}
        found = ((edit, makers.get(edit, ())) for edit in extract_edits(source, text))
        return Correction(source, tuple(ScoredEdit(e, len(by) / len(names), by) for e, by in found))


def searchable_model(models: Mapping[str, SentenceModel]) -> LanguageModel | None:
    """The first that the search can use."""
    for name, model in models.items():
        if isinstance(model, LanguageModel):
            return model
        log.warning("MEMT cannot search with %s, a KenLM binary; give it as ARPA", name)
    return None
