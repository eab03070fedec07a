"""These methods give each edit a chance of being right, and make the likely ones."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

from rerank.nbest import NBest
from rerank.registry import COMBINE
from rerank.selection.correction import Correction, Reasons
from rerank.selection.method import THRESHOLD, Method
from rerank.selection.scored import ScoredLists
from rerank.settings import setting


class Scorer(Protocol):
    """A scorer gives the chances. These are a method's steps of the same names."""

    def prepare(self, nbest: NBest, k: int | None) -> NBest: ...

    def score(self, lists: Sequence[NBest]) -> ScoredLists: ...

    def explain(self, lists: Sequence[NBest]) -> Sequence[Reasons]: ...


@dataclass(kw_only=True)
class ByThreshold(Method):
    threshold: float | None = THRESHOLD.field()
    optimal: bool = setting(False, "Take the best set of edits, as is always done.", only=[COMBINE])
    usual_threshold: float = 0.5
    scorer: Scorer = None  # type: ignore[assignment]  # Until it is loaded.

    @property
    def least_confidence(self) -> float:
        return self.usual_threshold if self.threshold is None else self.threshold

    def select(self, lists: ScoredLists) -> list[Correction]:
        return lists.corrections(self.least_confidence)

    def prepare(self, nbest: NBest) -> NBest:
        return self.scorer.prepare(nbest, self.request.k)

    def score(self, lists: Sequence[NBest]) -> ScoredLists:
        return self.scorer.score(lists)

    def explain(self, lists: Sequence[NBest]) -> Sequence[Reasons]:
        return self.scorer.explain(lists)
