"""The phrase-based decoder."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rerank import _native
from rerank.decoder.alignment import TABLE_FEATURES
from rerank.decoder.phrase_table import PhraseTable
from rerank.errors import InputError
from rerank.lm import LanguageModel
from rerank.nbest import Hypothesis, NBest
from rerank.nbest.lists import MAX_HYPOTHESES
from rerank.parallel import batched, count_jobs
from rerank.text.sentences import as_sentence

_HYPOTHESES_A_BATCH = 10_000
_DECIMALS = 6


class Decoded(NamedTuple):
    """Lists as arrays: the rows of all hypotheses follow each other, in the order of `texts`."""

    texts: list[list[str]]
    scores: NDArray[np.float64]
    features: NDArray[np.float64]


@dataclass(frozen=True, eq=False, kw_only=True)
class Decoder:
    """A monotone phrase-based decoder with a linear model. Safe to share between threads.

    `weights` names the features, in this order: the table's scores, the columns of each of the
    `arc_features`, and the `language_models`.
    """

    table: PhraseTable
    language_models: Mapping[str, LanguageModel]
    arc_features: Sequence[str]
    weights: Mapping[str, float]
    table_limit: int = 20
    """The most options for a source phrase, or 0 for all."""
    keep_copies: bool = True
    """Whether leaving a phrase as it is stays an option even when it is past the limit."""
    unknown_word_score: float = 0.0
    """Added to the score, but to no feature, for each word that the table has no option for."""
    _search: _native.Decoder = field(init=False, repr=False)

    def __post_init__(self) -> None:
        if not all(abs(weight) < 1e15 for weight in self.weights.values()):
            raise InputError("a weight is not a number, or is too large")
        search = _native.Decoder(
            self.table._native,
            self.arc_features,
            [model._native for model in self.language_models.values()],
            list(self.weights.values()),
            self.table_limit,
            self.keep_copies,
            self.unknown_word_score,
        )
        object.__setattr__(self, "_search", search)

    def with_weights(self, weights: Iterable[float]) -> "Decoder":
        return replace(self, weights=dict(zip(self.weights, map(float, weights), strict=True)))

    def nbest(
        self,
        sources: Iterable[str],
        k: int = 10,
        *,
        beam: int | None = None,
        jobs: int | None = None,
    ) -> Iterator[NBest]:
        """The k best distinct hypotheses of each tokenised sentence, each with its best derivation.

        `beam` is the number of LM contexts kept at each source position, and at least k; 0 prunes
        nothing, and the default is 3k, or 10 if that is more. A list is shorter than k only if the
        lattice holds fewer sentences.
        """
        names = list(self.weights)
        for batch in batched(
            map(as_sentence, sources), math.ceil(_HYPOTHESES_A_BATCH / max(k, 10))
        ):
            decoded = self.decode(batch, k, beam=beam, jobs=jobs)
            scores, rows = iter(decoded.scores.tolist()), iter(decoded.features.tolist())
            for source, texts in zip(batch, decoded.texts, strict=True):
                hypotheses = [
                    Hypothesis(text, next(scores), dict(zip(names, next(rows), strict=True)))
                    for text in texts
                ]
                yield NBest(source, tuple(hypotheses))

    def decode(
        self, sources: Sequence[str], k: int, *, beam: int | None = None, jobs: int | None = None
    ) -> Decoded:
        """The same lists as `nbest`, all at once, as arrays."""
        beam = max(10, 3 * k) if beam is None else beam
        if not 1 <= k <= MAX_HYPOTHESES or not 0 <= beam < 2**32:
            raise InputError(f"k must be from 1 to {MAX_HYPOTHESES:,}, and the beam 0 or more")
        texts, scores, features = self._search.decode(sources, k, beam, count_jobs(jobs))
        # Further digits are the noise of 32-bit scores. Adding zero turns -0.0 into 0.0.
        return Decoded(texts, scores.round(_DECIMALS) + 0.0, features.round(_DECIMALS) + 0.0)


_START_WEIGHTS = {
    "word-penalty": -0.2,
    "phrase-penalty": 0.0,
    "character-distance": 0.0,
    "deletions": 0.0,
    "insertions": 0.0,
    "substitutions": 0.0,
}


def untuned_decoder(
    table: PhraseTable,
    language_models: Mapping[str, LanguageModel],
    arc_features: Sequence[str] = ("word-penalty", "phrase-penalty", "character-distance"),
) -> Decoder:
    """A decoder for a table from `AlignedCorpus`, with the weights that tuning starts from.

    A further arc feature is "edit-counts": deletions, insertions and substitutions.
    """
    weights = dict.fromkeys(TABLE_FEATURES, 0.15)
    for feature in arc_features:
        weights |= {name: _START_WEIGHTS[name] for name in _native.arc_feature_columns(feature)}
    weights |= {name: 0.3 / len(language_models) for name in language_models}
    return Decoder(
        table=table, language_models=language_models, arc_features=arc_features, weights=weights
    )
