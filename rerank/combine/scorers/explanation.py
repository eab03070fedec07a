"""Which features weighed most for each edit that a model made."""

from collections.abc import Iterator, Mapping, Sequence
from typing import TypeAlias

import numpy as np

from rerank.combine.scorers.classifier import EditSelector
from rerank.combine.scorers.ranker import Ranker, relative_matrix
from rerank.combine.system_classifier import SystemClassifier, as_batch
from rerank.combine.training.gold_lists import LISTS_A_BATCH, as_in_training, in_batches
from rerank.features import Batch, hypothesis_features
from rerank.learners.pool import Vector
from rerank.nbest import NBest
from rerank.nbest.outputs import Outputs
from rerank.parallel import batched
from rerank.text import Edit

Reasons: TypeAlias = dict[Edit, list[tuple[str, float]]]
"""For a sentence's edits, a few features, each with how far it speaks for the edit."""

_MOST = 5


def explain_selector(selector: EditSelector, lists: Sequence[NBest]) -> Iterator[Reasons]:
    """What the log odds lose if a number is made typical, or a category unknown."""
    for batch in in_batches(as_in_training(lists, selector.families, None, selector.k)):
        effects = {}
        if batch.proposals:
            columns = selector.columns(batch)
            odds = selector.odds_of(columns)
            for name, column in columns.items():
                plain = np.full_like(column, 0 if column.dtype == np.uint64 else np.median(column))
                effects[name] = odds - selector.odds_of({**columns, name: plain})
        yield from _largest(batch, effects)


def explain_ranker(ranker: Ranker, lists: Sequence[NBest]) -> Iterator[Reasons]:
    """What the best hypothesis with an edit loses if it gets a value of the best without."""
    for batch in in_batches(
        as_in_training(lists, ranker.families, None, ranker.k), add_source=True
    ):
        columns = hypothesis_features(batch, ranker.families, ranker.resources)
        matrix = relative_matrix(batch, columns, ranker.columns)
        own, rival = (matrix[rows] for rows in _best_with_and_without(batch, ranker.scores(batch)))
        effects = {}
        for at, name in enumerate(ranker.columns if batch.proposals else ()):
            changed = own.copy()
            changed[:, at] = rival[:, at]
            effects[name] = ranker.tilt.learner * (ranker.scorer(own) - ranker.scorer(changed))
        yield from _largest(batch, effects)


def explain_decoder(weights: Mapping[str, float], lists: Sequence[NBest]) -> Iterator[Reasons]:
    """Each feature's part in the lead of the best hypothesis with an edit over the best without."""
    for batch in in_batches(map(NBest.top, lists)):
        effects = {}
        for name, weight in weights.items():
            values = np.array([h.features.get(name, 0.0) for h in batch.hypotheses])
            effects[name] = weight * (values[batch.best_rows] - values[batch.rival_rows])
        yield from _largest(batch, effects)


def explain_classifier(classifier: SystemClassifier, rows: Sequence[Outputs]) -> Iterator[Reasons]:
    """Each feature's part in the log odds, less its mean part."""
    for some in batched(rows, LISTS_A_BATCH):
        batch = as_batch(some, classifier.resources.systems)
        terms = classifier.weights.terms(classifier.columns(batch)) if batch.proposals else {}
        yield from _largest(batch, {name: term - term.mean() for name, term in terms.items()})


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


def _largest(batch: Batch, effects: Mapping[str, Vector]) -> Iterator[Reasons]:
    names = list(effects)
    matrix = np.column_stack([np.zeros((len(batch.proposals), 0)), *effects.values()]).round(2)
    rows = zip(
        matrix.tolist(), np.argsort(-np.abs(matrix), kind="stable")[:, :_MOST].tolist(), strict=True
    )
    for proposals in batch.by_list:
        pairs = zip(proposals, rows, strict=False)
        yield {p.edit: [(names[at], row[at]) for at in top if row[at]] for p, (row, top) in pairs}
