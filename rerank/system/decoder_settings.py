"""What to build a decoder from, and how to tune it."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from rerank.decoder import Tuning, joint_model, phrase_classifier
from rerank.decoder.sparse import SPARSE_SETS
from rerank.decoder.tuning.optimizers import OPTIMIZERS
from rerank.decoder.untuned import ARC_FEATURES
from rerank.errors import InputError, check_names

_QUICK = (*ARC_FEATURES, "osm", "class-lm", "tag-lm", "spelling", "rules", *SPARSE_SETS)
FEATURES = (*_QUICK, "vw", "vw-edits", "nnjm")
"""The optional features. A decoder always has its phrase table and word language models."""

_PLAIN = ("word-penalty", "phrase-penalty")
_DEFAULT = (
    *_PLAIN,
    *("character-distance", "edit-counts", "class-lm", "spelling", "rules"),
    *("E0C10", "E1C11", "E0C11"),
)
_GROUPS = {"plain": _PLAIN, "default": _DEFAULT, "all": _QUICK}


def choose_features(text: str) -> tuple[str, ...]:
    """Return the features in a list such as "plain,osm" or "default,-rules", read left to right.

    "plain", "default" and "all" stand for several, but not for those that need an extra. Starting
    with + or - changes the default.
    """
    terms = text.replace(",", " ").split()
    chosen = set(_DEFAULT if terms and terms[0][0] in "+-" else ())
    for term in terms:
        name = term[1:] if term[0] in "+-" else term
        check_names("decoder feature", [name], [*_GROUPS, *FEATURES])
        named = set(_GROUPS.get(name, [name]))
        chosen = chosen - named if term[0] == "-" else chosen | named
    return tuple(name for name in FEATURES if name in chosen)


@dataclass(frozen=True, kw_only=True)
class DecoderSettings:
    """The settings of a decoder, whose defaults scored best on development data."""

    features: Sequence[str] = _DEFAULT
    """The features to switch on, from `FEATURES`."""
    folds: int = 4
    """The number of parts of the corpus to hold out in turn and tune on, or 0 for none."""
    error_rate: float | None = None
    """The word error rate to raise each fold to before tuning on it."""
    most_held_out: int | None = None
    """The folds of a larger corpus are an even sample of about this many sentences.

    The default is 6,000 for tuning with no sparse features, which needs no more, and else all.
    """
    tuning: Tuning = field(default_factory=Tuning)

    def __post_init__(self) -> None:
        check_names("decoder feature", self.features, FEATURES)
        object.__setattr__(self, "features", tuple(self.among(FEATURES)))
        if self.folds < 0 or self.folds == 1:
            raise InputError("there must be no folds, or at least two")
        if self.most_held_out is not None and self.most_held_out < 1:
            raise InputError("at least one sentence must be held out")
        if self.error_rate is not None and not 0 < self.error_rate <= 1:
            raise InputError("the error rate must be above 0 and at most 1, such as 0.15")

    def among(self, names: Sequence[str]) -> list[str]:
        """Return those of `names` that are switched on."""
        return [name for name in names if name in self.features]

    def check_tags(self, has_tags: bool) -> None:
        if "tag-lm" in self.features and not has_tags:
            raise InputError("the tag-lm feature needs a table of tags: give one with --tags")

    def check_extras(self) -> None:
        if self.among(["vw", "vw-edits"]):
            phrase_classifier.check_trainable()
        if "nnjm" in self.features:
            joint_model.check_trainable()

    @property
    def sparse_sets(self) -> list[str]:
        """Return the sparse sets, or none if the optimiser could not learn their weights."""
        return self.among(SPARSE_SETS) if OPTIMIZERS[self.tuning.optimizer].learns_sparse else []

    @property
    def needs_classes(self) -> bool:
        users = ["class-lm", "rules", "vw", "vw-edits", "E1", "E1C11", "E0C11", "E0C21"]
        return bool(self.among(users))
