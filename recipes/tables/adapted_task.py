"""The experiments of Rozovskaya et al. (2017) on one task.

Error statistics come from the first tenth of the corpus, or from all of it. Inflation rates,
weights and thresholds are chosen on its last 30%.
"""

from collections.abc import Collection, Sequence

import numpy as np
from numpy.typing import NDArray

from recipes.tables.adaptation_figures import AP, NATIVE_EXAMPLES, NB, RELATED, TABLE_14
from rerank import InputError
from rerank.confusion import (
    ConfusionSettings,
    ErrorStatistics,
    Examples,
    TaskClassifier,
    decide,
    fit_task,
    margins,
    mcnemar,
    score_decisions,
)

Decisions = NDArray[np.uint8]
FOLDS = 10


class AdaptedTask:
    def __init__(
        self, native: Examples, train: Examples, test: Examples, languages: Sequence[str]
    ) -> None:
        self.name, self.native, self.train, self.test = native.task.name, native, train, test
        self.tenth = train.select(slice(train.size // 10))
        self.dev = train.select(slice(7 * train.size // 10, None))
        self.l1 = np.array(languages)[train.sentences]
        self.models = {n: self.three_ways(n, NATIVE_EXAMPLES[self.name]) for n in (AP, NB)}

    def three_ways(self, learner: str, most: int) -> list[TaskClassifier]:
        """Native, adapted with a tenth of the corpus, and adapted with all."""
        ways = [("native", self.tenth), ("adapted", self.tenth), ("adapted", self.train)]
        return [self._fit(learner, most, sample, regime) for regime, sample in ways]

    def from_learners(self) -> list[TaskClassifier]:
        """From a tenth, and from all but the part that is tuned on."""
        samples = (self.tenth, self.train.select(slice(7 * self.train.size // 10)))
        return [self._fit(AP, 1, sample, "learner") for sample in samples]

    def _fit(self, learner: str, most: int, sample: Examples, regime: str) -> TaskClassifier:
        settings = ConfusionSettings(learners=[learner], regime=regime, beta=1)
        return fit_task(self.native.sample(most), sample, self.dev, settings)

    @property
    def priors_weight(self) -> float:
        """In naive Bayes, adapted with all. At zero, no kind of priors changes a decision."""
        model = self.models[NB][-1]
        return model.weights[-1] if model.errors else 0.0

    def decisions(self, model: TaskClassifier, top: int = 1) -> Decisions:
        return decide(model.log_odds(self.test), self.test, model.threshold, top)

    def f1(self, model: TaskClassifier, top: int = 1) -> float:
        return score_decisions(self.decisions(model, top), self.test).score

    def by_language(self) -> dict[str, Decisions]:
        """Decisions with each kind of priors, from equally many examples where possible."""
        native, *others = self.models[NB]
        adapted = next((model for model in others if model.errors), None)
        if adapted is None:
            raise InputError(f"the corpus has no errors of {self.name}")
        found = {"native": decide(native.log_odds(self.train), self.train, native.threshold)}
        contexts, random = adapted.scores(self.train)[0], np.random.default_rng(0)
        for l1 in TABLE_14:
            for held in np.array_split(own := np.flatnonzero(self.l1 == l1), FOLDS):
                rest, judged = np.setdiff1d(own, held), self.train.select(held)
                others = np.flatnonzero((self.l1 != l1) & np.isin(self.l1, list(TABLE_14)))
                related = self.l1[others] == RELATED.get(l1)
                pools = {
                    "target": rest,
                    "other": others,
                    "related": others[related],
                    "unrelated": others[~related],
                }
                for kind, pool in pools.items():
                    errors = ErrorStatistics.of(
                        self.train.select(random.permutation(pool)[: len(rest)])
                    )
                    scores = np.tensordot(
                        adapted.weights, [contexts[held], errors.log_priors(judged)], 1
                    )
                    odds = margins(scores, judged) + adapted.intercept
                    found.setdefault(kind, self.train.choices.copy())[held] = decide(
                        odds, judged, adapted.threshold
                    )
        return found

    def compare(
        self, found: dict[str, Decisions], languages: Collection[str], kinds: Sequence[str]
    ) -> tuple[list[float], float]:
        """F1 with each kind of priors, and the p-value of the target's against the native."""
        rows = np.isin(self.l1, list(languages))
        judged = self.train.select(rows)
        scores = [score_decisions(found[kind][rows], judged).score for kind in kinds]
        return scores, mcnemar(found["target"][rows], found["native"][rows], judged)

    def distance(self, l1: str) -> float:
        own, others = (
            ErrorStatistics.of(self.train.select(rows)) for rows in (self.l1 == l1, self.l1 != l1)
        )
        return own.distance(others)
