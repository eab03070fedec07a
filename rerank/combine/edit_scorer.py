"""These scorers judge each edit by itself. A plug-in's method is one of these."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, ClassVar

import numpy as np

from rerank.combine.by_threshold import ByThreshold
from rerank.errors import RerankError, UnfitError
from rerank.features import Batch
from rerank.learners import Sigmoid, Vector
from rerank.nbest import NBest
from rerank.nbest.lists import ListKind
from rerank.selection.correction import Reasons
from rerank.selection.method import Method, Request
from rerank.selection.scored import ScoredLists
from rerank.settings import Setting, settings_of


class EditScorer(ABC):
    """A scorer gives each edit of a list its log odds. Registering one makes it a `--method`.

    If it is a dataclass, its fields that are a `setting` become flags.
    """

    part: ClassVar[str | None] = None
    """If it is trained, the part of a model that loads as this scorer."""
    needs_model: ClassVar[bool] = True
    """One that names a `part` cannot do without it."""

    @abstractmethod
    def log_odds(self, batch: Batch) -> Vector | Sequence[float]:
        """Return the log odds that each of `batch.proposals` is right. There is at least one."""

    def prepare(self, nbest: NBest, k: int | None) -> NBest:
        return nbest.top(k)

    def score(self, lists: Sequence[NBest]) -> ScoredLists:
        batch = Batch(lists)
        values = self.log_odds(batch) if batch.edit_count else []
        odds = np.asarray(values if isinstance(values, np.ndarray) else [*values], np.float64)
        if odds.shape != (batch.edit_count,) or np.isnan(odds).any():
            raise RerankError(f"the scorer {type(self).__name__} must give a number for each edit")
        return with_log_odds(batch, odds)

    def explain(self, lists: Sequence[NBest]) -> Sequence[Reasons]:
        return [{}] * len(lists)

    # As in `Method`, these three are what the choice of a method asks of a registered class.

    @classmethod
    def settings(cls, job: str) -> dict[str, Setting]:
        return ByThreshold.settings(job) | settings_of(cls, job)

    @classmethod
    def takes_model(cls, job: str) -> bool:
        return bool(cls.part)

    @classmethod
    def build(cls, name: str, request: Request, options: Mapping[str, Any]) -> Method:
        shared = {key: options[key] for key in ByThreshold.settings(request.job) if key in options}
        of_scorer = {key: value for key, value in options.items() if key not in shared}
        if not cls.part:
            scorer = cls(**of_scorer)
        else:
            trained = request.part(cls.part)
            scorer = replace(trained, **of_scorer) if of_scorer else trained
        return ByThreshold(name=name, request=request, scorer=scorer, **shared)


def with_log_odds(batch: Batch, odds: Vector) -> ScoredLists:
    return ScoredLists(batch.lists, batch.edits, Sigmoid()(odds).tolist())


def as_in_training(nbest: NBest, families: Sequence[str], k: int | None, trained_k: int) -> NBest:
    """Cut a list to `k`. With none, a beam is cut to the length that the model was trained on."""
    is_beam = nbest.kind is ListKind.BEAM
    nbest = nbest.top(trained_k if is_beam and not k else k)
    if is_beam and None not in nbest.columns.scores:
        return nbest
    if all(text == nbest.source for text in nbest.columns.texts):
        return nbest.among([])  # With no edit to judge, it suits any model.
    if not is_beam and "rank" in families:
        raise UnfitError(
            "the model was trained on beams, and these lists are samples;"
            " train it on samples, or use no model"
        )
    return nbest
