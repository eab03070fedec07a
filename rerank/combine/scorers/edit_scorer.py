"""Scorers that judge each edit by itself."""

from abc import abstractmethod
from collections.abc import Sequence
from itertools import starmap
from typing import ClassVar

import numpy as np

from rerank.combine.method import Method, Scorer, Selector
from rerank.combine.scored import Scored
from rerank.combine.scored_lists import ScoredLists
from rerank.combine.selectors.greedy import Greedy
from rerank.combine.selectors.optimal import Optimal
from rerank.combine.settings import Settings
from rerank.errors import OptionError, RerankError
from rerank.features import Batch
from rerank.learners import Sigmoid, Vector
from rerank.nbest import NBest


class EditScorer(Scorer):
    """Gives each edit of a list its log odds. Registering one makes it a `--method`."""

    part: ClassVar[str | None] = None
    """If it is trained, the part of a model that loads as this scorer."""

    @classmethod
    def method(cls, settings: Settings) -> Method:
        if settings.model and not cls.part:
            raise OptionError(f"`method` {settings.method} takes no `model`")
        scorer = settings.part(cls.part) if cls.part else cls()
        return Method(scorer, selector_for(settings, 0.5))

    @abstractmethod
    def log_odds(self, batch: Batch) -> Vector | Sequence[float]:
        """That each of `batch.proposals` is right. There is at least one."""

    def scored(self, lists: Sequence[NBest]) -> Sequence[Scored]:
        batch = Batch(lists)
        given = self.log_odds(batch) if batch.edit_count else []
        odds = np.asarray(given if isinstance(given, np.ndarray) else [*given], np.float64)
        if odds.shape != (batch.edit_count,) or np.isnan(odds).any():
            raise RerankError(f"the scorer {type(self).__name__} must give a number for each edit")
        return with_log_odds(batch, odds)


def selector_for(settings: Settings, usual: float) -> Selector:
    threshold = usual if settings.threshold is None else settings.threshold
    return Optimal(threshold) if settings.optimal else Greedy(threshold)


def with_log_odds(batch: Batch, odds: Vector) -> Sequence[Scored]:
    if not any(nbest.systems for nbest in batch.lists):
        return ScoredLists(batch.lists, batch._edits, Sigmoid()(odds).tolist())
    lists = zip(batch.lists, batch._lazily, batch._split_edits(Sigmoid()(odds)), strict=True)
    return [*starmap(Scored.by_edits, lists)]
