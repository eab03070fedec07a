"""Training the edit classifier, calibrating it, and choosing its threshold."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rerank.combine.correction import ScoredEdit, correct_greedily
from rerank.combine.dependence import Needs
from rerank.combine.scorers.classifier import LIKE_DEV, EditSelector, as_candidates
from rerank.combine.thresholds import best_threshold, totals_by_threshold
from rerank.combine.training.edit_learners import EDIT_LEARNERS, Examples
from rerank.combine.training.gold_lists import LISTS_A_BATCH, GoldLists, usable_families
from rerank.errors import InputError
from rerank.features import EDIT_FAMILIES, Batch, edit_features
from rerank.features.encoding import Compact, compact, stacked
from rerank.features.resources import EditScores
from rerank.learners.calibration import Sigmoid, fit_logistic
from rerank.learners.pool import Vector
from rerank.metrics import M2, Metric
from rerank.nbest.proposals import Proposal
from rerank.text import AnnotatedSentence

_DEV_SHARE = 0.25
"""The dev set weighs at least this much of what the folds do."""
_BLENDED = ("margin", "support")


class _Rows(NamedTuple):
    columns: Compact
    labels: NDArray[np.bool_]
    numbers: NDArray[np.int64]
    """Of each edit's set of lists."""
    places: NDArray[np.int64]
    """Of its list in that set."""
    keys: NDArray[np.int64]


class _Remembered(NamedTuple):
    odds: dict[int, float]

    def log_odds(self, batch: Batch) -> Vector:
        return np.array([self.odds[key] for key in _keys(batch)])


class TrainedSelector(NamedTuple):
    selector: EditSelector
    outputs: list[str]
    """Its corrections of the dev lists, whatever they score."""
    held_out: Sequence[EditScores]
    """For each fold and then for dev, the scores of its edits by a classifier blind to them."""


def train_edit_selector(
    folds: Sequence[GoldLists],
    dev: GoldLists | None = None,
    *,
    learner: str = "lightgbm",
    without: Sequence[str] = (),
    metric: Metric | None = None,
    seed: int = 0,
    jobs: int | None = None,
) -> TrainedSelector:
    """An edit classifier from at least two folds, with every family of features but `without`.

    `dev` is shared out among the folds and learnt from too, as the text that matters most. Scores
    held out from it calibrate the confidences and choose the threshold; with no `dev`, those of all
    the folds do. The last of these lists give the selector its resources.
    """
    if learner not in EDIT_LEARNERS:
        raise InputError(f"there is no edit classifier named {learner}; there are cw and lightgbm")
    sets = [*folds, *([dev] if dev else [])]
    families = usable_families(EDIT_FAMILIES, sets, without)
    columns, labels, numbers, places, keys = _rows(sets, families)
    if len(np.unique(numbers)) < 2 or len(np.unique(labels)) < 2:
        raise InputError("the lists hold too few right and wrong edits to learn from; use more")
    judging = numbers == len(folds) if dev else np.ones_like(labels)
    examples = Examples(columns, labels, numbers, np.ones(len(labels)))
    if dev and judging.any():
        weight = max(1, _DEV_SHARE * (~judging).sum() / judging.sum())
        examples = Examples(
            {**columns, LIKE_DEV: judging.astype(np.float64)},
            labels,
            np.where(judging, places * len(folds) // len(dev.lists), numbers),
            np.where(judging, weight, 1.0),
        )
    scorer, scores = EDIT_LEARNERS[learner](examples, seed, jobs)

    blended = [name for name in _BLENDED if name in columns]
    inputs = np.column_stack([scores, *(columns[name] for name in blended)]).astype(np.float64)
    (slope, *weights), intercept = fit_logistic(inputs[judging], labels[judging])
    selector = EditSelector(
        families=families,
        resources=sets[-1].resources,
        scorer=scorer,
        calibration=Sigmoid(slope, intercept),
        blend=dict(zip(blended, weights, strict=True)),
        threshold=0.5,
        k=max(len(nbest.hypotheses) for part in sets for nbest in part.lists),
    )
    odds = selector.calibrated(scores, columns)
    held_out = [
        _Remembered(dict(zip(keys[own].tolist(), odds[own].tolist(), strict=True)))
        for own in (numbers == number for number in range(len(sets)))
    ]
    judges = list(zip(sets, held_out, strict=True))[-1 if dev else 0 :]
    metric = metric or M2()
    threshold = best_threshold(totals_by_threshold(_candidates(judges), metric), metric)
    outputs = [
        correct_greedily(s.source, edits, threshold, needs).text
        for s, edits, needs in _candidates(judges)
    ]
    return TrainedSelector(replace(selector, threshold=threshold), outputs, held_out)


def label_edits(batch: Batch, gold: Sequence[AnnotatedSentence]) -> list[bool]:
    """Whether the M2 scorer accepts each edit on its own, however the annotator cut theirs."""
    return [right for pair in zip(batch.by_list, gold, strict=True) for right in _are_right(*pair)]


def _are_right(proposals: Sequence[Proposal], sentence: AnnotatedSentence) -> list[bool]:
    if not any(sentence.annotations.values()):
        return [False] * len(proposals)
    return [
        any(0 < counts.proposed <= counts.correct for counts in annotators)
        for annotators in M2().counts(sentence, [proposal.applied for proposal in proposals])
    ]


def _rows(sets: Sequence[GoldLists], families: Sequence[str]) -> _Rows:
    parts: list[Compact] = []
    labels: list[bool] = []
    numbers: list[int] = []
    places: list[int] = []
    keys: list[int] = []
    for number, part in enumerate(sets):
        for at, (batch, gold) in enumerate(part.batches()):
            if batch.proposals:
                parts.append(compact(edit_features(batch, families, part.resources)))
                labels += label_edits(batch, gold)
                numbers += [number] * len(batch.proposals)
                places += (at * LISTS_A_BATCH + batch.list_of_edit).tolist()
                keys += _keys(batch)
    return _Rows(stacked(parts) if parts else {}, *map(np.array, (labels, numbers, places, keys)))


def _keys(batch: Batch) -> list[int]:
    """A source that occurs twice has other scores if it has another list."""
    lists = [hash((n.source, *(h.text for h in n.hypotheses))) for n in batch.lists]
    return [
        hash((key, p.edit)) for key, found in zip(lists, batch.by_list, strict=True) for p in found
    ]


def _candidates(
    judges: Sequence[tuple[GoldLists, EditScores]],
) -> Iterator[tuple[AnnotatedSentence, list[ScoredEdit], Needs]]:
    for part, odds in judges:
        for batch, gold in part.batches():
            own = odds.log_odds(batch)
            for sentence, (_, edits, needs) in zip(gold, as_candidates(batch, own), strict=True):
                yield sentence, edits, needs
