"""Training the classifier of systems' edits."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rerank.combine.correction import ScoredEdit, correct_greedily
from rerank.combine.system_classifier import SystemClassifier, as_batch, with_confidences
from rerank.combine.thresholds import best_threshold, totals_by_threshold
from rerank.combine.training.gold_outputs import GoldOutputs
from rerank.combine.training.labels import measure_edits
from rerank.errors import InputError
from rerank.features import Batch, Resources
from rerank.features.columns import Column
from rerank.features.system_edits import COMBINATION_FAMILIES, check_families
from rerank.learners.calibration import Sigmoid
from rerank.learners.logistic import Design
from rerank.learners.pool import Vector
from rerank.metrics import M2
from rerank.nbest.proposals import Proposal

# The priors leave the share of votes free, and let little else stray far from it: a dev set has too
# few disputed edits for more, and much of what it could teach is one annotator's taste.
_SPREADS = {
    "majority": 5.0,
    "votes": 0.3,
    "systems": 0.3,
    "systems-by-type": 0.05,
    "lexical": 0.3,
    "surroundings": 0.5,
    "fluency": 1.0,
    "frequency": 0.5,
    "tags": 0.1,
}


class _Fit(NamedTuple):
    design: Design
    right: Vector
    wrong: Vector
    calibration: Sigmoid
    held_out: list[list[ScoredEdit]]


class ClassifierTraining:
    """`outputs` are held out: each fold's weights and threshold come from the other folds."""

    def __init__(
        self,
        data: GoldOutputs,
        resources: Resources,
        without: Sequence[str] = (),
        beta: float = 0.5,
    ) -> None:
        check_families(without)
        self._data = data
        self._resources = replace(resources, systems=data.systems)
        self._families = [
            name
            for name, family in COMBINATION_FAMILIES.items()
            if name not in without and family.is_available(self._resources)
        ]
        if not self._families:
            raise InputError("no family of features is left to learn from")
        self._batch = as_batch(data.rows, data.systems)
        pairs = zip(self._batch.by_list, data.gold, strict=True)
        self._effects = [
            measure_edits(p, s, len(data.systems), data.m2) if p else {} for p, s in pairs
        ]
        if not self._batch.proposals:
            raise InputError("the systems make no edits, so there is nothing to learn from")
        fit = self._fit(self._batch, data.systems)
        by_fold = [
            weight
            * totals_by_threshold(((data.gold[at], fit.held_out[at], None) for at in fold), data.m2)
            for fold, weight in zip(data.folds, data.fold_weights, strict=True)
        ]
        counts, metric = np.sum(by_fold, axis=0), M2(beta=beta)
        self._thresholds = [best_threshold((counts - own).clip(0), metric) for own in by_fold]
        self.outputs = self._select(fit)
        self.classifier = SystemClassifier(
            families=self._families,
            resources=self._resources,
            weights=fit.design.fit(fit.right, fit.wrong).scaled(fit.calibration),
            counts=counts,
            threshold=best_threshold(counts, metric),
        )

    def outputs_without(self, system: str) -> list[str]:
        """From a classifier that is trained again on the rest, with the same thresholds."""
        batch = _without(self._batch, self._data.systems.index(system))
        if not batch.proposals:
            return [sentence.source for sentence in self._data.gold]
        return self._select(
            self._fit(batch, [name for name in self._data.systems if name != system])
        )

    def _fit(self, batch: Batch, systems: Sequence[str]) -> _Fit:
        resources = replace(self._resources, systems=systems)
        columns: dict[str, Column] = {}
        spreads: dict[str, float] = {}
        for family in self._families:
            found = COMBINATION_FAMILIES[family].compute(batch, resources)
            columns |= found
            spreads |= {name: _SPREADS.get(name, _SPREADS[family]) for name in found}
        folds = self._data.fold_of[batch.list_of_edit]
        lists = zip(batch.by_list, self._effects, strict=True)
        effects = np.array([known[p.edit] for found, known in lists for p in found])
        right, wrong = effects.T * self._data.fold_weights[folds]
        design = Design(columns, spreads)
        odds = design.held_out(right, wrong, folds)
        # The priors make the odds too timid, which a slope undoes without reordering the edits.
        line = Design({"odds": odds}, {"odds": _SPREADS["majority"]}).fit(right, wrong)
        slope = line.numbers["odds"]
        calibration = Sigmoid(slope, line.bias) if slope > 0 else Sigmoid()
        held_out = with_confidences(batch, calibration.log_odds(odds), systems)
        return _Fit(design, right, wrong, calibration, held_out)

    def _select(self, fit: _Fit) -> list[str]:
        rows = zip(self._data.gold, fit.held_out, self._data.fold_of, strict=True)
        return [
            correct_greedily(s.source, edits, self._thresholds[at]).text for s, edits, at in rows
        ]


def _without(batch: Batch, gone: int) -> Batch:
    """The lists less the hypothesis of this rank, without finding their edits again."""
    rest = Batch(
        [n._replace(hypotheses=n.hypotheses[:gone] + n.hypotheses[gone + 1 :]) for n in batch.lists]
    )
    rest.by_list = [
        [
            Proposal(edit, [rank - (rank > gone) for rank in ranks if rank != gone], nbest, tokens)
            for edit, ranks, _, tokens in proposals
            if ranks != [gone]
        ]
        for nbest, proposals in zip(rest.lists, batch.by_list, strict=True)
    ]
    return rest
