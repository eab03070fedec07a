"""A family of features computes named columns from a batch and its resources."""

from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, NamedTuple, Protocol, TypeAlias

from rerank.confusion import Confusion
from rerank.corpus.edit_counts import EditCounts
from rerank.decoder.lexicon import Lexicon
from rerank.errors import ModelError
from rerank.features.batch import Batch, Numbers
from rerank.features.edit_words import WordColumn
from rerank.lm import SentenceModel
from rerank.nbest import NBest
from rerank.neural import Verifier
from rerank.syntax import Parser

Column: TypeAlias = Numbers | list[str]
"""An array of numbers, or a list of categories."""

Columns: TypeAlias = Mapping[str, Column]


FeatureFunction: TypeAlias = Callable[[NBest], Mapping[str, Sequence[float]] | Sequence[float]]
"""A user's own features: from a list to a number for each hypothesis, or to several by name."""


class SentenceScorer(Protocol):
    name: str

    def score(self, texts: Sequence[str]) -> Numbers: ...


class EditScores(Protocol):
    def log_odds(self, batch: Batch) -> Numbers:
        """Return the log odds that each of the batch's edits is right."""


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
    """The systems whose outputs make up each list, in order, if the lists are such outputs."""
    edit_counts: EditCounts | None = None
    verifier: Verifier | None = None

    def running(self, jobs: int | None, device: str | None) -> "Resources":
        """Give any verifier so many threads, and this device."""
        verifier = self.verifier and replace(self.verifier, jobs=jobs).on(device)
        return replace(self, verifier=verifier)


_OfWords: TypeAlias = Callable[[Batch, Resources], Mapping[str, WordColumn]]


class Family(NamedTuple):
    compute: Callable[[Batch, Resources], Columns]
    needs: str | None = None
    """The field of `Resources` without which it is not available."""
    unspelt: _OfWords | None = None
    """The same columns, for a model that only needs their hashes."""

    @classmethod
    def of_words(cls, unspelt: _OfWords) -> "Family":
        return cls(partial(_spelt, unspelt), unspelt=unspelt)

    def is_available(self, resources: Resources) -> bool:
        return self.needs is None or bool(getattr(resources, self.needs))


def _spelt(unspelt: _OfWords, batch: Batch, resources: Resources) -> Columns:
    return {name: column.spelt() for name, column in unspelt(batch, resources).items()}


def compute_families(
    known: Mapping[str, Family],
    names: Sequence[str],
    batch: Batch,
    resources: Resources,
    *,
    to_hash: bool = False,
) -> dict[str, Column]:
    """Compute the named families' columns. With `to_hash`, they are fit only for `compact`."""
    columns: dict[str, Any] = {}
    for name in names:
        if name not in known:
            raise ModelError(f"there are no features named {name}; upgrade rerank-gec")
        family = known[name]
        if not family.is_available(resources):
            raise ModelError(f"the features named {name} need the {family.needs}")
        compute = family.unspelt if to_hash and family.unspelt else family.compute
        columns |= compute(batch, resources)
    return columns


def require_columns(columns: Container[str], names: Iterable[str]) -> None:
    for name in names:
        if name not in columns:
            raise ModelError(f"the model needs the feature {name}, which is not available")


def paired(left: Sequence[str], right: Sequence[str]) -> list[str]:
    """Join two columns of categories into one. No sentence holds a tab."""
    return [f"{a}\t{b}" for a, b in zip(left, right, strict=True)]
