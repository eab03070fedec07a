"""Reranking with a trained model (Yuan, Briscoe and Felice 2016)."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Self, cast

import numpy as np
from numpy.typing import NDArray

from rerank.combine.correction import Correction
from rerank.combine.method import LISTS_A_BATCH, Method, Reasons, Scorer, Selector
from rerank.combine.scored import Scored
from rerank.combine.scorers.explanation import largest_effects
from rerank.combine.scorers.trained import as_in_training, best_stands
from rerank.combine.settings import Settings
from rerank.features import Batch, Resources, hypothesis_features
from rerank.features.family import require_columns
from rerank.learners import Trees, Vector
from rerank.nbest import NBest
from rerank.nbest.hypotheses import texts_of
from rerank.parallel import batched
from rerank.registry import RANKER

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
        edits = batch.sum_by_row(np.ones(batch.edit_count))
        return np.column_stack([scores, edits, batch.ranks == 0])


@dataclass(frozen=True, eq=False, kw_only=True)
class Ranker(Scorer):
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
    blend: Mapping[str, float] = field(default_factory=dict)
    """Weights of the verifier's features, which are tuned with the tilt."""

    @classmethod
    def method(cls, settings: Settings) -> Method:
        return cast(Self, settings.part(RANKER))._method(insisted=bool(settings.method))

    def _method(self, *, insisted: bool) -> Method:
        if self.beats_best or insisted:
            return Method(self, _Heaviest())
        return best_stands("the ranker", 'give --method model, or in Python, method="model"')

    def select(self, lists: Iterable[NBest], *, k: int | None = None) -> Iterator[Correction]:
        """The top of each list; its own best, if the ranker lost on dev.

        An edit's confidence is the share of a softmax over the scores that makes it.
        """
        return replace(self._method(insisted=False), k=k).correct(lists)

    def prepare(self, nbest: NBest, k: int | None) -> NBest:
        return as_in_training(NBest(*nbest) if nbest.systems else nbest, self.families, k, self.k)

    def scored(self, lists: Sequence[NBest]) -> list[Scored]:
        scores = self.scores(batch := Batch(lists, add_source=True))
        best = np.maximum.reduceat(scores, batch.offsets[:-1])
        weights = np.exp(scores - best[batch.list_of_row])
        shares = batch.sum_by_edit(weights) / batch.sum_by_list(weights)[batch.list_of_edit]
        # The lists stay as they came, so a weight past a list's end is that of its source.
        proposals = batch._proposals_of(lists)
        return [
            *map(Scored, lists, proposals, batch._split_edits(shares), batch._split_rows(weights))
        ]

    def explain(self, lists: Sequence[NBest]) -> list[Reasons]:
        """What the best hypothesis with an edit loses if it gets a value of the best without."""
        batch, effects = Batch(lists, add_source=True), {}
        columns = hypothesis_features(batch, self.families, self.resources)
        matrix = relative_matrix(batch, columns, self.columns)
        makers, rivals = _best_with_and_without(batch, self._scores(batch, columns))
        own, rival = matrix[makers], matrix[rivals]
        for name, weight in self.blend.items():
            effects[name] = weight * (columns[name][makers] - columns[name][rivals])
        for at, name in enumerate(self.columns if batch.proposals else ()):
            changed = own.copy()
            changed[:, at] = rival[:, at]
            effects[name] = self.tilt.learner * (self.scorer(own) - self.scorer(changed))
        return largest_effects(batch, effects)

    def rerank(self, lists: Iterable[NBest], *, k: int | None = None) -> Iterator[NBest]:
        """Each list with its source, in the ranker's order and with its scores."""
        for some in batched((self.prepare(nbest, k) for nbest in lists), LISTS_A_BATCH):
            scores = iter(self.scores(batch := Batch(some, add_source=True)).tolist())
            for nbest in batch.lists:
                rescored = [(next(scores), hypothesis) for hypothesis in nbest.hypotheses]
                rescored.sort(key=lambda pair: -pair[0])
                yield NBest(nbest.source, tuple(h._replace(score=score) for score, h in rescored))

    def scores(self, batch: Batch) -> Vector:
        return self._scores(batch, hypothesis_features(batch, self.families, self.resources))

    def _scores(self, batch: Batch, columns: Mapping[str, Vector]) -> Vector:
        learnt = self.scorer(relative_matrix(batch, columns, self.columns))
        scores: Vector = (Tilt.inputs(batch, learnt) * self.tilt).sum(axis=1)
        require_columns(columns, self.blend)
        return scores + sum(weight * columns[name] for name, weight in self.blend.items())


class _Heaviest(Selector):
    def select(self, scored: Scored) -> Correction:
        best = scored.weights.index(max(scored.weights))
        return scored.as_text([*texts_of(scored.nbest.hypotheses), scored.nbest.source][best])


def relative_matrix(batch: Batch, columns: Mapping[str, Vector], names: Sequence[str]) -> Matrix:
    """Each row less its list's first. That changes no linear ranking, and lets trees compare."""
    require_columns(columns, names)
    values = np.column_stack([columns[name] for name in names])
    return (values - batch.first_of(values)).astype(np.float32)


def _best_with_and_without(batch: Batch, scores: Vector) -> tuple[list[int], list[int]]:
    """Every list has its source, which makes no edit."""
    makers, rivals = [], []
    for first, nbest, proposals in zip(
        batch.offsets.tolist(), batch.lists, batch.by_list, strict=False
    ):
        order = np.argsort(-scores[first : first + len(nbest.hypotheses)], kind="stable").tolist()
        makers += [first + next(rank for rank in order if rank in p.ranks) for p in proposals]
        rivals += [first + next(rank for rank in order if rank not in p.ranks) for p in proposals]
    return makers, rivals
