"""Training a combiner, and comparing it with its systems and with voting."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

import numpy as np

from rerank.combine.combiner import Combiner
from rerank.combine.scorers.classifier import EditSelector
from rerank.combine.selectors.memt import Memt, searchable_model
from rerank.combine.selectors.oracle import oracle_edits
from rerank.combine.selectors.vote import fill_failures, usual_share, vote
from rerank.combine.settings import CLASSIFIER, MEMT, ORACLE, VOTE
from rerank.combine.training.classifier import EditTraining
from rerank.combine.training.edit_learners import NEAR_VOTE
from rerank.combine.training.gold_lists import GoldLists
from rerank.combine.training.gold_outputs import GoldOutputs
from rerank.combine.training.labels import Labels, label_among_others
from rerank.combine.training.memt import tune_memt
from rerank.errors import InputError, check_names
from rerank.features import Resources
from rerank.features.tables import COMBINATION_FAMILIES
from rerank.metrics import M2, Metric, Score
from rerank.nbest import NBest
from rerank.nbest.lists import among
from rerank.nbest.outputs import Outputs
from rerank.nbest.proposals import Proposal
from rerank.progress import track
from rerank.text import AnnotatedSentence, apply_edits


class TrainedCombiner(NamedTuple):
    """Whatever was learnt is scored on folds that it was not learnt from."""

    combiner: Combiner
    metric: Metric
    systems: Mapping[str, Score]
    adds: Mapping[str, float]
    """What the classifier's score loses without each system."""
    methods: Mapping[str, Score]
    """Of voting, the trained method and the oracle."""
    outputs: Mapping[str, Sequence[str]]
    """What those scores are of."""


def fit_combiner(
    rows: Sequence[Outputs],
    gold: Sequence[AnnotatedSentence],
    *,
    method: str = CLASSIFIER,
    resources: Resources | None = None,
    without: Sequence[str] = (),
    metric: Metric | None = None,
    seed: int = 0,
    jobs: int | None = None,
) -> TrainedCombiner:
    """`method` is "classifier" or "memt". The systems must not have been trained on `gold`.

    The classifier has each family of features that the `resources` allow, but `without`, and MEMT
    has their first n-gram model. `metric` tunes MEMT and decides between the method and voting.
    """
    check_names("trained method", [method], (CLASSIFIER, MEMT))
    data, resources = GoldOutputs(rows, gold), resources or Resources()
    metric = data.m2 if metric in (None, M2()) else metric
    assert metric
    training = _Classifiers(
        data, resources, without, metric.beta if isinstance(metric, M2) else 0.5
    )
    trained: EditSelector | Memt = training.classifier
    min_votes, voted = _tune_votes(data, metric)
    outputs = {VOTE: voted, method: training.outputs}
    if method == MEMT:
        start = Memt.untuned(
            data.systems, data.rows[0].weights, searchable_model(resources.language_models)
        )
        trained, outputs[MEMT] = tune_memt(data, start, metric, seed=seed, jobs=jobs)
    outputs[ORACLE] = [
        oracle_edits(NBest(s.source, row.as_list().hypotheses), s, metric).text
        for row, s in zip(data.rows, gold, strict=True)
    ]
    methods = {name: metric.score(texts, gold) for name, texts in outputs.items()}
    whole = metric.score(training.outputs, gold).score
    beats = methods[method].score > methods[VOTE].score
    combiner = Combiner(
        systems=data.systems, trained=trained, min_votes=min_votes, beats_vote=beats
    )
    settled = [row.settled() for row in data.rows]
    alone = {
        name: metric.score((sound.get(name, source) for source, sound in settled), gold)
        for name in data.systems
    }
    adds = {
        name: whole - metric.score(training.outputs_without(name), gold).score
        for name in track(data.systems, "leaving out each system")
    }
    return TrainedCombiner(combiner, metric, alone, adds, methods, outputs)


class _Classifiers:
    """`outputs` are held out: each fold's weights and threshold come from the other folds."""

    def __init__(
        self, data: GoldOutputs, resources: Resources, without: Sequence[str], beta: float
    ) -> None:
        check_names("family of features", without, COMBINATION_FAMILIES)
        self._data, self._resources, self._without = data, resources, without
        self._lists = [fill_failures(row.as_list(), data.systems) for row in data.rows]
        self._labels: dict[int, dict[str, tuple[float, float]]] = {}
        if not (training := self._fitted(data.systems)):
            raise InputError("the systems make no edits, so there is nothing to learn from")
        self._thresholds = training.tune(replace(data.m2, beta=beta))
        self.classifier, self.outputs = training.selector, self._outputs(training)

    def outputs_without(self, system: str) -> list[str]:
        """From a classifier that is trained again on the rest, with the same thresholds."""
        training = self._fitted([name for name in self._data.systems if name != system])
        return self._outputs(training) if training else [s.source for s in self._data.gold]

    def _fitted(self, systems: Sequence[str]) -> EditTraining | None:
        data, resources = self._data, replace(self._resources, systems=systems)
        places = [data.systems.index(name) for name in systems]
        lists = [among(nbest, places) for nbest in self._lists]
        folds = [
            GoldLists([lists[at] for at in fold], [data.gold[at] for at in fold], resources)
            for fold in data.folds
        ]
        weights = data.fold_weights.tolist()
        training = EditTraining(folds, None, NEAR_VOTE, self._label, self._without, weights)
        if not len(training.labels):
            return None
        training.fit()
        return training

    def _label(self, proposals: Sequence[Proposal], sentence: AnnotatedSentence) -> Labels:
        """An edit keeps the label that it has among all the systems."""
        known = self._labels.setdefault(id(sentence), {})
        effects = [proposal.applied for proposal in proposals]
        if not all(effect in known for effect in effects):
            labels = label_among_others(proposals, sentence, self._data.m2)
            known |= zip(effects, labels, strict=True)
        return [known[effect] for effect in effects]

    def _outputs(self, training: EditTraining) -> list[str]:
        texts = chain(*training.outputs(self._thresholds))
        return [text for _, text in sorted(zip(chain(*self._data.folds), texts, strict=True))]


def _tune_votes(data: GoldOutputs, metric: Metric) -> tuple[int, list[str]]:
    """The best number of votes, and each fold's outputs at the best number for the others.

    Where that does no better than the usual number, it is that.
    """
    numbers = range(1, len(data.systems) + 1)
    options = []
    for row in data.rows:
        source, edits = vote(row.source, row.texts, min_votes=1)
        made = [tuple(e.edit for e in edits if len(e.origin) >= least) for least in numbers]
        texts = {chosen: apply_edits(source, chosen) for chosen in set(made)}
        options.append([texts[chosen] for chosen in made])
    statistics = np.array(
        [metric.statistics(*pair) for pair in zip(data.gold, options, strict=True)]
    )

    def best(used: Sequence[int]) -> int:
        scores = metric.evaluate(statistics[used].sum(axis=0, dtype=np.float64))
        return max(numbers, key=lambda n: (scores[n - 1], -abs(2 * n - len(numbers) - 0.5)))

    by_fold = [
        best([at for at, own in enumerate(data.fold_of) if own != fold])
        for fold in range(len(data.folds))
    ]
    outputs = [texts[by_fold[fold] - 1] for texts, fold in zip(options, data.fold_of, strict=True)]
    default = math.ceil(round(usual_share(len(numbers)) * len(numbers), 9))
    usual = [texts[default - 1] for texts in options]
    if metric.score(outputs, data.gold).score > metric.score(usual, data.gold).score:
        return best(range(len(options))), outputs
    return default, usual
