"""A way to combine systems: a method and its settings."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from rerank import combine, lm
from rerank.combine.choice import choose_method, held_parts
from rerank.combine.correction import Correction
from rerank.combine.method import Method
from rerank.combine.settings import MEMT, VOTE, Settings
from rerank.errors import InputError
from rerank.nbest import NBest
from rerank.nbest.outputs import Outputs
from rerank.registry import COMBINE, COMBINER

__all__ = ["Combination", "Outputs"]


@dataclass(frozen=True, eq=False, kw_only=True)
class Combination:
    method: str | None = None
    """By default the one that the settings are for, or the combiner's winner, or "vote"."""
    combiner: "combine.Combiner | None" = None
    min_votes: float | None = None
    threshold: float | None = None
    beta: float | None = None
    """In place of a threshold: the one that was best for this F-score in training."""
    optimal: bool = False
    """Whether the classifier takes the best set of edits, and not the surest first."""
    edit_sets: bool = False
    """Whether MBR takes the best set of edits, and not the best output."""
    language_model: "lm.LanguageModel | None" = None
    """For MEMT without a combiner."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "method", self._chosen().name)

    def correct(self, rows: Iterable[Outputs]) -> Iterator[Correction]:
        return self._chosen().correct(rows)

    def nbest(self, rows: Iterable[Outputs], k: int = 10) -> Iterator[NBest]:
        from rerank.combine.selectors.memt import search_lists

        if self.method != MEMT:
            raise InputError(f"n-best lists are for the method memt, not {self.method}")
        return search_lists(self._chosen(), rows, k)

    def _chosen(self) -> Method:
        options = {name: value for name, value in vars(self).items() if name != "combiner"}
        unset = all(value is None or value is False for value in options.values())
        options["method"] = self.method or (VOTE if unset and not self.combiner else None)
        parts = held_parts({COMBINER: self.combiner}) if self.combiner else None
        settings = Settings(job=COMBINE, parts=parts, model=bool(parts), **options)
        return choose_method(settings, strict=True)
