"""A way to combine systems: a method and its settings.

The methods are imported as they are needed, so that a vote does not wait for numpy.
"""

import logging
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, cast

from rerank.combine.correction import Correction
from rerank.combine.selectors.vote import vote
from rerank.errors import InputError, ModelError
from rerank.nbest import NBest
from rerank.nbest.outputs import Outputs, weights_of

if TYPE_CHECKING:
    from rerank.combine.combiner import Combiner
    from rerank.combine.selectors.memt import Memt
    from rerank.combine.system_classifier import SystemClassifier
    from rerank.lm import LanguageModel

log = logging.getLogger(__name__)

_MANY_SENTENCES, _TIMID = 50, 0.6
VOTE, CLASSIFIER, MEMT, MBR = METHODS = ("vote", "classifier", "memt", "mbr")
_USERS = {
    "min_votes": VOTE,
    "threshold": CLASSIFIER,
    "beta": CLASSIFIER,
    "optimal": CLASSIFIER,
    "edit_sets": MBR,
    "language_model": MEMT,
}


@dataclass(frozen=True, eq=False, kw_only=True)
class Combination:
    method: str | None = None
    """By default the one that the settings are for, or the combiner's winner, or "vote"."""
    combiner: "Combiner | None" = None
    min_votes: float | None = None
    threshold: float | None = None
    beta: float | None = None
    """In place of a threshold: the one that was best for this F-score in training."""
    optimal: bool = False
    """Whether the classifier takes the best set of edits, and not the surest first."""
    edit_sets: bool = False
    """Whether MBR takes the best set of edits, and not the best output."""
    language_model: "LanguageModel | None" = None
    """For MEMT without a combiner."""

    def __post_init__(self) -> None:
        given = [
            name for name in _USERS if all(getattr(self, name) is not no for no in (None, False))
        ]
        method = self.method or next(
            (_USERS[name] for name in given), self.combiner.method if self.combiner else VOTE
        )
        object.__setattr__(self, "method", method)
        if method not in METHODS:
            raise InputError(f"there is no method named {method}; there are {', '.join(METHODS)}")
        if unused := [name for name in given if _USERS[name] != method]:
            name = unused[0]
            raise InputError(
                f"{name.replace('_', ' ')} is for the method {_USERS[name]}, not {method}"
            )
        if None not in (self.threshold, self.beta):
            raise InputError("give a threshold or a beta, not both")
        if not self.combiner and method == CLASSIFIER:
            raise InputError("the classifier needs a model; `rerank train combiner` makes one")
        if self.combiner and (self.language_model or method == MBR):
            raise InputError("mbr takes no model, and with a model memt takes no language model")
        if self.combiner and method not in (VOTE, trained := self.combiner.trained_method):
            raise ModelError(f"the combiner was trained for {trained}, and not for {method}")

    def correct(self, rows: Iterable[Outputs]) -> Iterator[Correction]:
        rows = self._checked(rows)
        if self.method == VOTE:
            return self._votes(rows)
        if self.method == MEMT:
            return (self._memt(row).correct(row) for row in rows)
        if self.method == MBR:
            from rerank.combine.consensus import combine_by_mbr

            return (
                combine_by_mbr(r.source, r.texts, edit_sets=self.edit_sets, weights=r.weights)
                for r in rows
            )
        assert self.combiner
        classifier = cast("SystemClassifier", self.combiner.trained)
        least = self.threshold if self.beta is None else classifier.threshold_for(self.beta)
        return classifier.select(rows, threshold=least, optimal=self.optimal)

    def nbest(self, rows: Iterable[Outputs], k: int = 10) -> Iterator[NBest]:
        if self.method != MEMT:
            raise InputError(f"n-best lists are for the method memt, not {self.method}")
        return (self._memt(row).nbest(row, k) for row in self._checked(rows))

    def _checked(self, rows: Iterable[Outputs]) -> Iterator[Outputs]:
        for row in rows:
            if self.combiner and row.texts.keys() != set(self.combiner.systems):
                expected, found = ", ".join(self.combiner.systems), ", ".join(row.texts)
                raise InputError(f"the model combines {expected}, but was given {found}")
            yield row

    def _votes(self, rows: Iterable[Outputs]) -> Iterator[Correction]:
        by_vote = by_system = 0.0
        for source, texts, weights in rows:
            least = self.min_votes
            if least is None and self.combiner and not weights:
                if source is None:
                    raise InputError("the model votes on edits of the source; give --source")
                least = self.combiner.min_votes
            correction = vote(source, texts, min_votes=least, weights=weights)
            if least is None and source is not None:
                by_vote += bool(correction.edits)
                by_system += 1 - [*texts.values()].count(source) / len(texts)
            yield correction
        if by_system > _MANY_SENTENCES and by_vote < _TIMID * by_system:
            log.warning(
                "the systems seldom agree: on average one changes %d sentences, and the vote %d;"
                " try fewer --min-votes, or `rerank train combiner`",
                *(by_system, by_vote),
            )

    def _memt(self, row: Outputs) -> "Memt":
        from rerank.combine.selectors.memt import Memt

        if self.combiner:
            return cast(Memt, self.combiner.trained)
        weights, (_, sound) = weights_of(row.texts, row.weights), row.settled()
        if any(weights[name] for name in sound):
            weights = {name: weight * (name in sound) for name, weight in weights.items()}
        return Memt.untuned(row.texts, weights, self.language_model)
