"""What features are computed with, besides the lists."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Protocol, TypeAlias

from rerank.confusion import Confusion
from rerank.corpus.edit_counts import EditCounts
from rerank.decoder.lexicon import Lexicon
from rerank.features.batch import Batch, Numbers
from rerank.lm import SentenceModel
from rerank.nbest import NBest
from rerank.syntax import Parser

FeatureFunction: TypeAlias = Callable[[NBest], Mapping[str, Sequence[float]] | Sequence[float]]
"""A user's own features: from a list to a number for each hypothesis, or to several by name."""


class SentenceScorer(Protocol):
    name: str

    def score(self, texts: Sequence[str]) -> Numbers: ...


class EditScores(Protocol):
    def log_odds(self, batch: Batch) -> Numbers:
        """That each of the batch's edits is right."""


@dataclass(frozen=True, kw_only=True)
class Resources:
    """A family of features is available if what it needs is here."""

    list_features: Sequence[str] = ()
    """The names of the features that come with the lists."""
    language_models: Mapping[str, SentenceModel] = field(default_factory=dict)
    lexicon: Lexicon | None = None
    parser: Parser | None = None
    neural: SentenceScorer | None = None
    functions: Mapping[str, FeatureFunction] = field(default_factory=dict)
    edit_scores: EditScores | None = None
    confusion: Confusion | None = None
    systems: Sequence[str] = ()
    """Where each list is the outputs of these systems, in this order."""
    edit_counts: EditCounts | None = None
