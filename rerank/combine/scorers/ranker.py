"""Reranking with a trained model (Yuan, Briscoe and Felice 2016)."""

import logging
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rerank.combine.agreement import select_by_agreement
from rerank.combine.correction import Correction, correct_as
from rerank.combine.training.gold_lists import as_in_training, in_batches
from rerank.features import Batch, Resources, hypothesis_features
from rerank.features.columns import require_columns
from rerank.learners import Trees
from rerank.learners.pool import Vector
from rerank.nbest import NBest

log = logging.getLogger(__name__)

Matrix = NDArray[np.float32]


class LinearRanking(NamedTuple):
    weights: Vector

    def __call__(self, features: Matrix) -> Vector:
        scores: Vector = (features * self.weights).sum(axis=1)
        return scores


class Tilt(NamedTuple):
    """The last word, tuned towards the corpus's score, which no learner of pairs knows."""

    learner: float = 1.0
    edits: float = 0.0
    """For each edit: it trades precision for recall."""
    first: float = 0.0
    """For the list's own best hypothesis."""

    @staticmethod
    def inputs(batch: Batch, scores: Vector) -> Vector:
        edits = batch.sum_by_row(np.ones(len(batch.proposals)))
        return np.column_stack([scores, edits, batch.ranks == 0])


@dataclass(frozen=True, eq=False, kw_only=True)
class Ranker:
    """Scores each hypothesis, and the source if the list lacks it.

    Get one from `RankingData` or a model.
    """

    families: Sequence[str]
    columns: Sequence[str]
    resources: Resources
    scorer: LinearRanking | Trees
    tilt: Tilt
    k: int
    """The length of the lists that it was trained on."""
    beats_best: bool = True
    """Whether it did better on dev than the lists' best hypotheses."""

    def select(self, lists: Iterable[NBest], *, k: int | None = None) -> Iterator[Correction]:
        """The top of each list; its own best, if the ranker lost on dev.

        An edit's confidence is the share of a softmax over the scores that makes it.
        """
        if not self.beats_best:
            log.warning(
                "the ranker had no sure gain on dev, so the best hypotheses stand;"
                ' to use it anyway, give --method model, or in Python, method="model"'
            )
            yield from (select_by_agreement(nbest.top(k)) for nbest in lists)
            return
        for batch in in_batches(as_in_training(lists, self.families, k, self.k), add_source=True):
            scores = np.split(self.scores(batch), batch.offsets[1:-1])
            for nbest, proposals, own in zip(batch.lists, batch.by_list, scores, strict=True):
                yield correct_as(
                    nbest.source, proposals, int(own.argmax()), np.exp(own - own.max()).tolist()
                )

    def rerank(self, lists: Iterable[NBest], *, k: int | None = None) -> Iterator[NBest]:
        """Each list with its source, in the ranker's order and with its scores."""
        for batch in in_batches(as_in_training(lists, self.families, k, self.k), add_source=True):
            scores = iter(self.scores(batch).tolist())
            for nbest in batch.lists:
                rescored = [(next(scores), hypothesis) for hypothesis in nbest.hypotheses]
                rescored.sort(key=lambda pair: -pair[0])
                yield NBest(nbest.source, tuple(h._replace(score=score) for score, h in rescored))

    def scores(self, batch: Batch) -> Vector:
        columns = hypothesis_features(batch, self.families, self.resources)
        learnt = self.scorer(relative_matrix(batch, columns, self.columns))
        scores: Vector = (Tilt.inputs(batch, learnt) * self.tilt).sum(axis=1)
        return scores


def relative_matrix(batch: Batch, columns: Mapping[str, Vector], names: Sequence[str]) -> Matrix:
    """Each row less its list's first. That changes no linear ranking, and lets trees compare."""
    require_columns(columns, names)
    values = np.column_stack([columns[name] for name in names])
    return (values - batch.first_of(values)).astype(np.float32)
