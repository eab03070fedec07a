"""A trained classifier of edits (Hoang, Chollampatt and Ng 2016), for lists or for systems."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Self, cast

import numpy as np
from numpy.typing import NDArray

from rerank.combine.correction import Correction, ScoredEdit
from rerank.combine.method import Method, Reasons
from rerank.combine.scored import Scored
from rerank.combine.scorers.blend import Blend
from rerank.combine.scorers.edit_models import AnyColumns, EditModel, LogisticScorer
from rerank.combine.scorers.edit_scorer import EditScorer, selector_for, with_log_odds
from rerank.combine.scorers.explanation import largest_effects
from rerank.combine.scorers.second_stage import FIRST, Opinions, second_opinions
from rerank.combine.scorers.trained import as_in_training, best_stands
from rerank.combine.selectors.vote import fill_failures
from rerank.combine.settings import CLASSIFIER, Settings
from rerank.combine.thresholds import best_threshold
from rerank.errors import InputError, ModelError
from rerank.features import EDIT_FAMILIES, Batch, Resources
from rerank.features.family import Family, compute_families
from rerank.features.tables import COMBINATION_FAMILIES
from rerank.learners import Sigmoid, Vector
from rerank.learners.logistic import NamedWeights
from rerank.metrics import M2
from rerank.nbest import NBest
from rerank.nbest.outputs import Outputs, as_list
from rerank.neural.verifier.tags import NEGLIGIBLE
from rerank.registry import COMBINE, EDITS, SELECT, VERIFIER

LIKE_DEV = "like-dev"
"""A feature that tells dev lists from those of the training corpus. New lists count as dev."""


@dataclass(frozen=True, eq=False, kw_only=True)
class EditSelector(EditScorer):
    """Scores every edit in a list, and makes the confident ones that do not conflict.

    The result can mix edits from several hypotheses. Get one from `train_edit_selector` or a model.
    A `Combiner` has one too, whose `resources` name its systems.
    """

    families: Sequence[str]
    resources: Resources
    scorer: EditModel
    calibration: Sigmoid
    blend: Mapping[str, float] = field(default_factory=dict)
    """Weights of features that are added to the calibrated log odds: the list's own opinion."""
    threshold: float
    k: int
    """The length of the lists that it was trained on."""
    beats_best: bool = True
    """Whether it did better on dev than the lists' best hypotheses."""
    counts: Vector | None = None
    """A combiner's correct, proposed and gold edits at each threshold, in cross-validation."""
    second_stage: NamedWeights | None = None
    """Where the verifier comes after the `scorer`, the weights of their two opinions."""

    @classmethod
    def method(cls, settings: Settings) -> Method:
        if settings.job != COMBINE:
            return cast(Self, settings.part(EDITS))._method(settings)
        combiner = settings.combiner(CLASSIFIER)
        own = cast(Self, combiner.trained)
        if not combiner.estimate:
            return own._method(settings)
        blend = Blend(own, own.threshold, combiner.estimate, combiner.trust)
        if (beta := settings.beta) is not None:
            least = blend.threshold_for(beta, own.threshold_for(beta))
            settings = replace(settings, beta=None, threshold=least)
        return blend.in_place_of(own._method(settings))

    def _method(self, settings: Settings) -> Method:
        if not (self.beats_best or settings.method) and settings.threshold is None:
            how = f"give a threshold, such as its own: --threshold {self.threshold:g}"
            return best_stands("the edit classifier", how)
        usual = self.threshold if settings.beta is None else self.threshold_for(settings.beta)
        return Method(self, selector_for(settings, usual), systems=self.resources.systems)

    def select(
        self,
        lists: Iterable[NBest | Outputs],
        *,
        k: int | None = None,
        threshold: float | None = None,
        optimal: bool = False,
    ) -> Iterator[Correction]:
        """A correction for each list. `k` and `threshold` default to those of training.

        If the classifier lost on dev, and no threshold is given, that is the best hypothesis.
        """
        method = self._method(Settings(job=SELECT, threshold=threshold, optimal=optimal))
        return replace(method, k=k).correct(lists)

    def score(self, lists: Sequence[NBest | Outputs]) -> list[list[ScoredEdit]]:
        """Every edit of each list, with the probability that it is right."""
        given = [self.prepare(n, None) if n.systems else n for n in map(as_list, lists)]
        return [scored.edits() for scored in self.scored(given)]

    def threshold_for(self, beta: float) -> float:
        """The one with the best F-score of this beta."""
        if self.counts is None:
            raise ModelError("only a combiner knows its threshold for each beta")
        return best_threshold(self.counts, M2(beta=beta))

    def prepare(self, nbest: NBest, k: int | None) -> NBest:
        if not (nbest.systems and self.resources.systems):
            return as_in_training(nbest, self.families, k, self.k)
        if not nbest.systems.has_source and any(h.text for h in nbest.hypotheses):
            raise InputError("the classifier judges edits of the source; give --source")
        return fill_failures(nbest, self.resources.systems)

    def log_odds(self, batch: Batch) -> Vector:
        """For each of the batch's proposals."""
        if not batch.edit_count:
            return np.zeros(0)
        if not self.second_stage:
            return self.odds_of(self.columns(batch))
        opinions = self._opinions(batch)
        return opinions.log_odds(self.second_stage)[_listed(opinions.batch)]

    def scored(self, lists: Sequence[NBest]) -> Sequence[Scored]:
        if not self.second_stage:
            return super().scored(lists)
        opinions = self._opinions(Batch(lists))
        return with_log_odds(opinions.batch, opinions.log_odds(self.second_stage))

    def _opinions(self, batch: Batch) -> Opinions:
        assert self.resources.verifier
        return second_opinions(batch, self.resources.verifier, self.first_stage().log_odds(batch))

    def first_stage(self) -> "EditSelector":
        """Without its `second_stage`. Its threshold is not tuned again."""
        if not self.second_stage:
            return self
        families = [name for name in self.families if name != VERIFIER]
        return replace(self, families=families, second_stage=None)

    def columns(self, batch: Batch) -> AnyColumns:
        known, families = families_for(self.resources), self.first_stage().families
        to_hash = not isinstance(self.scorer, LogisticScorer)
        columns = compute_families(known, families, batch, self.resources, to_hash=to_hash)
        return self.scorer.encoded(columns)

    def odds_of(self, columns: AnyColumns) -> Vector:
        size = len(next(iter(columns.values())))
        return self.calibrated(self.scorer({**columns, LIKE_DEV: np.ones(size)}), columns)

    def calibrated(self, scores: Vector, columns: AnyColumns) -> Vector:
        odds = self.calibration.log_odds(scores)
        for name, weight in self.blend.items():
            odds += weight * columns[name]
        return odds

    def explain(self, lists: Sequence[NBest]) -> list[Reasons]:
        """What the log odds lose if a number is made typical, or a category unknown."""
        batch, effects = Batch(lists), {}
        columns = self.columns(batch) if batch.proposals else {}
        if columns and isinstance(self.scorer, LogisticScorer):
            terms = self.scorer.weights.terms(columns)
            effects = {name: term - term.mean() for name, term in terms.items()}
        elif columns:
            odds = self.odds_of(columns)
            for name, column in columns.items():
                plain = np.full_like(column, 0 if column.dtype == np.uint64 else np.median(column))
                effects[name] = odds - self.odds_of({**columns, name: plain})
        if stage := self.second_stage:
            batch, _, asked, inputs = self._opinions(batch)
            terms, listed = stage.terms(inputs), _listed(batch)
            effects = {n: _spread(stage.numbers[FIRST] * e, listed) for n, e in effects.items()}
            terms["verifier:tag"] -= stage.numbers["verifier:tag"] * np.log(NEGLIGIBLE)
            effects |= {n: _spread(terms[n], asked) for n in ("verifier:odds", "verifier:tag")}
        return largest_effects(batch, effects)


def _listed(batch: Batch) -> NDArray[np.bool_]:
    """Which edits some hypothesis makes."""
    return np.array([bool(proposal.ranks) for proposal in batch.proposals], np.bool_)


def _spread(values: Vector, places: NDArray[np.bool_]) -> Vector:
    whole = np.zeros(len(places))
    whole[places] = values
    return whole


def families_for(resources: Resources) -> Mapping[str, Family]:
    return COMBINATION_FAMILIES if resources.systems else EDIT_FAMILIES
