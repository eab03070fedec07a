"""This trains a ranker, and tunes its tilt."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rerank.combine.ranker.learners import RANKER_LEARNERS, Lists
from rerank.combine.ranker.model import Ranker, Tilt, relative_matrix
from rerank.combine.training.gains import verifier_helps
from rerank.combine.training.gold_lists import GoldLists, usable_families
from rerank.errors import InputError, check_names
from rerank.features import HYPOTHESIS_FAMILIES, Batch, Resources, hypothesis_features
from rerank.features.encoding import stacked
from rerank.learners import Pool, Vector, minimum_risk
from rerank.metrics import M2, Metric
from rerank.metrics.merits import merits
from rerank.registry import VERIFIER
from rerank.text import AnnotatedSentence


class TrainedRanker(NamedTuple):
    ranker: Ranker
    outputs: list[str]
    """Its choices from the dev lists, whatever they score."""


class RankingData:
    """Lists with their features and labels, which are worked out once for any number of rankers.

    `dev` tunes the tilt. With none, the folds do, each scored by a ranker trained on the others.
    Hypotheses are labelled by their sentence's score in `metric`. The rankers get `resources`, by
    default those of the last lists.
    """

    def __init__(
        self,
        folds: Sequence[GoldLists],
        dev: GoldLists | None = None,
        resources: Resources | None = None,
        *,
        without: Sequence[str] = (),
        metric: Metric | None = None,
    ) -> None:
        self._metric = metric or M2()
        self._sets = [*folds, *([dev] if dev else [])]
        self._resources = resources or self._sets[-1].resources
        self._judges = [dev] if dev else folds
        usable = usable_families(HYPOTHESIS_FAMILIES, self._sets, [*without, VERIFIER])
        self.families: dict[str, list[str]] = {name: [] for name in usable}
        """The columns of each family that the learner reads."""
        self._texts: list[str] = []
        parts = [
            self._rows(number, batch, gold)
            for number, part in enumerate(self._sets)
            for batch, gold in part.batches(add_source=True)
        ]
        if sum(bool(part.lists) for part in folds) < 2:
            raise InputError("there are too few lists to learn from; use more")
        features, statistics, sizes, self._labels, self._tilts, self._folds = map(
            np.concatenate, zip(*parts, strict=True)
        )
        self._pool = Pool(np.ascontiguousarray(features), statistics, np.cumsum([0, *sizes]))
        self._training = self._folds < len(folds)
        self._judging = ~self._training if dev else self._training
        if not self._labels[self._training].any():
            raise InputError("no hypothesis is better than another, so there is nothing to learn")
        # The learner does not get these, since the verifier may have learnt from its lists.
        verified = [
            hypothesis_features(batch, [VERIFIER], part.resources)
            for part in self._judges
            if part.resources.verifier and VERIFIER not in without
            for batch, _ in part.batches(add_source=True)
        ]
        self._verified = stacked(verified)

    def train(
        self,
        learner: str = "svm",
        *,
        without: Sequence[str] = (),
        seed: int = 0,
        jobs: int | None = None,
    ) -> TrainedRanker:
        """Train a ranker with a `learner`: "svm", "lightgbm" or "mert"."""
        check_names("ranker", [learner], RANKER_LEARNERS)
        families = [name for name in self.families if name not in without]
        names = [name for family in families for name in self.families[family]]
        used = [name in names for columns in self.families.values() for name in columns]
        pool = self._pool
        if not all(used):
            pool = pool._replace(features=np.ascontiguousarray(pool.features[:, used]))
        chosen = self._training
        labels, folds = self._labels[chosen], self._folds[chosen]
        lists = Lists(pool.select(chosen), names, labels, folds, self._metric.evaluate)
        scorer, scores = RANKER_LEARNERS[learner](lists, seed, jobs)
        judged = pool.select(self._judging)
        if not chosen.all():
            scores = scorer(judged.features)
        ranker = Ranker(
            families=families,
            columns=names,
            resources=self._resources,
            scorer=scorer,
            tilt=Tilt(),
            k=max(len(nbest.columns) for part in self._sets for nbest in part.lists),
        )
        plain = self._tuned(ranker, judged, scores, {})
        if not self._verified or VERIFIER in without:
            return plain
        ranker = replace(ranker, families=[*families, VERIFIER])
        verified = self._tuned(ranker, judged, scores, self._verified)
        gold = [sentence for part in self._judges for sentence in part.gold]
        helps = verifier_helps("the ranker", self._metric, gold, verified.outputs, plain.outputs)
        return verified if helps else plain

    def _tuned(
        self, ranker: Ranker, judged: Pool, scores: Vector, blended: Mapping[str, Vector]
    ) -> TrainedRanker:
        inputs = np.column_stack([scores, self._tilts[self._judging], *blended.values()])
        judged = judged._replace(features=inputs.astype(np.float32))
        start = np.array([3 / judged.deviations()[0], 0, 0, *[0] * len(blended)])
        weights = minimum_risk(
            judged, self._metric.evaluate, start, centre=start, entropy=0.1, passes=3
        )
        best = np.flatnonzero(self._judging)[judged.best_rows(judged.scores(weights))]
        blend = dict(zip(blended, weights[3:].tolist(), strict=True))
        ranker = replace(ranker, tilt=Tilt(*weights[:3].tolist()), blend=blend)
        return TrainedRanker(ranker, [self._texts[row] for row in best])

    def _rows(
        self, number: int, batch: Batch, gold: Sequence[AnnotatedSentence]
    ) -> tuple[NDArray[Any], ...]:
        columns: dict[str, Vector] = {}
        for family, names in self.families.items():
            computed = hypothesis_features(batch, [family], self._sets[number].resources)
            names[:] = names or computed
            columns |= computed
        statistics: list[Sequence[float]] = []
        labels: list[float] = []
        for texts, sentence in zip(batch.texts_by_list, gold, strict=True):
            rows = self._metric.statistics(sentence, texts)
            statistics += rows
            labels += _grades(merits(self._metric, sentence, texts, rows))
        self._texts += batch.texts
        names = [name for family in self.families.values() for name in family]
        features = relative_matrix(batch, columns, names)
        tilts = Tilt.inputs(batch, np.zeros(len(labels)))[:, 1:]
        counts, folds = np.array(statistics, np.float64), np.full(len(labels), number)
        return features, counts, batch.sizes, np.array(labels), tilts, folds


def _grades(keys: Sequence[tuple[float, float]]) -> list[float]:
    """Return grades evenly spaced from 0 to 1, by the order of the distinct keys."""
    ranks = {key: rank for rank, key in enumerate(sorted(set(keys)))}
    return [ranks[key] / max(len(ranks) - 1, 1) for key in keys]
