"""A ranker is a trained model that reranks a list (Yuan, Briscoe and Felice 2016)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rerank.combine.edit_scorer import as_in_training
from rerank.combine.explanation import largest_effects
from rerank.features import Batch, Resources, hypothesis_features
from rerank.features.family import require_columns
from rerank.learners import Trees, Vector
from rerank.nbest import NBest
from rerank.selection.correction import Reasons
from rerank.selection.scored import ScoredLists

Matrix = NDArray[np.float32]


class LinearRanking(NamedTuple):
    weights: Vector

    def __call__(self, features: Matrix) -> Vector:
        scores: Vector = (features * self.weights).sum(axis=1)
        return scores


class Tilt(NamedTuple):
    """The final weights, tuned towards the corpus's score, which no learner of pairs knows."""

    learner: float = 1.0
    edits: float = 0.0
    """The weight of each edit, which trades precision for recall."""
    first: float = 0.0
    """The bonus for the list's own best hypothesis."""

    @staticmethod
    def inputs(batch: Batch, scores: Vector) -> Vector:
        edits = batch.sum_by_row(np.ones(batch.edit_count))
        return np.column_stack([scores, edits, batch.ranks == 0])


@dataclass(frozen=True, eq=False, kw_only=True)
class Ranker:
    """A ranker scores each hypothesis, and the source if the list lacks it.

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
    blend: Mapping[str, float] = field(default_factory=dict)
    """Weights of the verifier's features, which are tuned with the tilt."""

    def prepare(self, nbest: NBest, k: int | None) -> NBest:
        return as_in_training(nbest, self.families, k, self.k)

    def score(self, lists: Sequence[NBest]) -> ScoredLists:
        batch = Batch(lists, add_source=True)
        scores = self.scores(batch)
        best = np.maximum.reduceat(scores, batch.offsets[:-1])
        weights = np.exp(scores - best[batch.list_of_row])
        # The lists stay as they came, so a weight past a list's end is that of its source.
        by_list = [weights[start:end].tolist() for start, end in pairwise(batch.offsets.tolist())]
        return ScoredLists(lists, batch.edits, batch.shares(weights).tolist(), by_list)

    def explain(self, lists: Sequence[NBest]) -> list[Reasons]:
        """Return what an edit's best hypothesis loses if it gets a value of the best without."""
        batch, effects = Batch(lists, add_source=True), {}
        columns = hypothesis_features(batch, self.families, self.resources)
        matrix = relative_matrix(batch, columns, self.columns)
        makers, rivals = _best_with_and_without(batch, self._scores(batch, columns))
        maker, rival = matrix[makers], matrix[rivals]
        for name, weight in self.blend.items():
            effects[name] = weight * (columns[name][makers] - columns[name][rivals])
        for index, name in enumerate(self.columns if batch.proposals else ()):
            changed = maker.copy()
            changed[:, index] = rival[:, index]
            effects[name] = self.tilt.learner * (self.scorer(maker) - self.scorer(changed))
        return largest_effects(batch, effects)

    def scores(self, batch: Batch) -> Vector:
        return self._scores(batch, hypothesis_features(batch, self.families, self.resources))

    def _scores(self, batch: Batch, columns: Mapping[str, Vector]) -> Vector:
        learnt = self.scorer(relative_matrix(batch, columns, self.columns))
        scores: Vector = (Tilt.inputs(batch, learnt) * self.tilt).sum(axis=1)
        require_columns(columns, self.blend)
        return scores + sum(weight * columns[name] for name, weight in self.blend.items())


def relative_matrix(batch: Batch, columns: Mapping[str, Vector], names: Sequence[str]) -> Matrix:
    """Subtract its list's first from each row. That lets trees compare, and keeps linear ranks."""
    require_columns(columns, names)
    values = np.column_stack([columns[name] for name in names])
    return (values - batch.first_of(values)).astype(np.float32)


def _best_with_and_without(batch: Batch, scores: Vector) -> tuple[list[int], list[int]]:
    """Return each edit's best row with it and without it. The source is always one without."""
    makers, rivals = [], []
    starts = batch.offsets.tolist()
    for first, nbest, proposals in zip(starts, batch.lists, batch.by_list, strict=False):
        order = np.argsort(-scores[first : first + len(nbest.columns)], kind="stable").tolist()
        makers += [first + next(rank for rank in order if rank in p.ranks) for p in proposals]
        rivals += [first + next(rank for rank in order if rank not in p.ranks) for p in proposals]
    return makers, rivals
