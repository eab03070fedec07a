"""Edit selection with a trained classifier (Hoang, Chollampatt and Ng 2016)."""

import logging
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice

import numpy as np

from rerank.combine.agreement import select_by_agreement
from rerank.combine.correction import Correction, ScoredEdit, correct_greedily
from rerank.combine.dependence import Needs, find_needs
from rerank.combine.scorers.edit_models import EditScorer
from rerank.combine.training.gold_lists import as_in_training, in_batches
from rerank.features import Batch, Resources, edit_features
from rerank.features.encoding import Compact, compact
from rerank.learners.calibration import Sigmoid
from rerank.learners.pool import Vector
from rerank.nbest import NBest

log = logging.getLogger(__name__)

LIKE_DEV = "like-dev"
"""A feature that tells dev lists from those of the training corpus. New lists count as dev."""


@dataclass(frozen=True, eq=False, kw_only=True)
class EditSelector:
    """Scores every edit in a list, and makes the confident ones that do not conflict.

    The result can mix edits from several hypotheses. Get one from `train_edit_selector` or a model.
    """

    families: Sequence[str]
    resources: Resources
    scorer: EditScorer
    calibration: Sigmoid
    blend: Mapping[str, float] = field(default_factory=dict)
    """Weights of features that are added to the calibrated log odds: the list's own opinion."""
    threshold: float
    k: int
    """The length of the lists that it was trained on."""
    beats_best: bool = True
    """Whether it did better on dev than the lists' best hypotheses."""

    def select(
        self, lists: Iterable[NBest], *, k: int | None = None, threshold: float | None = None
    ) -> Iterator[Correction]:
        """A correction for each list. `k` and `threshold` default to those of training.

        If the classifier lost on dev, and no threshold is given, that is the best hypothesis.
        """
        if threshold is None and not self.beats_best:
            log.warning(
                "the edit classifier had no sure gain on dev, so the best hypotheses stand;"
                " to use it anyway, give a threshold, such as its own: --threshold %g",
                self.threshold,
            )
            yield from (select_by_agreement(nbest.top(k)) for nbest in lists)
            return
        least = self.threshold if threshold is None else threshold
        for batch in in_batches(as_in_training(lists, self.families, k, self.k)):
            for source, candidates, needs in as_candidates(batch, self.log_odds(batch), least):
                yield correct_greedily(source, candidates, least, needs)

    def score(self, lists: Sequence[NBest]) -> list[list[ScoredEdit]]:
        """Every edit of each list, with the probability that it is right."""
        batch = Batch(lists)
        return [candidates for _, candidates, _ in as_candidates(batch, self.log_odds(batch))]

    def log_odds(self, batch: Batch) -> Vector:
        """For each of the batch's proposals."""
        if not batch.proposals:
            return np.zeros(0)
        return self.odds_of(self.columns(batch))

    def columns(self, batch: Batch) -> Compact:
        return compact(edit_features(batch, self.families, self.resources))

    def odds_of(self, columns: Compact) -> Vector:
        size = len(next(iter(columns.values())))
        return self.calibrated(self.scorer({**columns, LIKE_DEV: np.ones(size)}), columns)

    def calibrated(self, scores: Vector, columns: Compact) -> Vector:
        odds = self.calibration.log_odds(scores)
        for name, weight in self.blend.items():
            odds += weight * columns[name]
        return odds


def as_candidates(
    batch: Batch, log_odds: Vector, least: float = 0.0
) -> Iterator[tuple[str, list[ScoredEdit], Needs]]:
    """For each list, its source, its edits with their confidences, and what they need.

    To save time, a list in which none reaches the `least` confidence is given no edits.
    """
    confidences = iter(Sigmoid()(log_odds).tolist())
    for nbest, found in zip(batch.lists, batch.by_list, strict=True):
        own = list(islice(confidences, len(found)))
        if max(own, default=0.0) < least:
            yield nbest.source, [], {}
            continue
        candidates = [
            ScoredEdit(p.edit, c, tuple(p.ranks)) for p, c in zip(found, own, strict=True)
        ]
        yield nbest.source, candidates, find_needs(found)
