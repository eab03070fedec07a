"""This trains a combiner, and compares it with its systems and with voting."""

import math
from collections.abc import Mapping, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from rerank.combine.chances import usual_share
from rerank.combine.classifier.model import EditClassifier
from rerank.combine.combiner.gold_outputs import GoldOutputs
from rerank.combine.combiner.memt_tuning import tune_memt
from rerank.combine.combiner.model import Combiner
from rerank.combine.combiner.system_classifier import SystemClassifiers
from rerank.combine.memt.search import Memt, searchable_model
from rerank.combine.reliability import Reliability
from rerank.combine.training.gains import SURE, p_value_of_gain, verifier_helps
from rerank.combine.vote import Vote
from rerank.combine.weighing.estimate import Estimate
from rerank.combine.weighing.pool import estimate_reliability
from rerank.errors import check_names
from rerank.features import Resources
from rerank.metrics import M2, Metric, Score
from rerank.nbest import NBest
from rerank.nbest.outputs import Outputs
from rerank.pipeline.loop import correct_lists
from rerank.progress import track
from rerank.registry import CLASSIFIER, MEMT, ORACLE, RELIABILITY, VERIFIER, VOTE
from rerank.text import AnnotatedSentence

_FEW_RIGHT = 400
"""With so many right edits to learn from, a classifier that seems better has half of the weight."""


class TrainedCombiner(NamedTuple):
    """Whatever was learnt is scored on folds that it was not learnt from."""

    combiner: Combiner
    metric: Metric
    systems: Mapping[str, Score]
    adds: Mapping[str, float]
    """What the classifier's score loses without each system."""
    methods: Mapping[str, Score]
    """The scores of voting, the estimate without labels, the trained method and the oracle."""
    outputs: Mapping[str, Sequence[str]]
    """The texts that got those scores."""


def fit_combiner(
    rows: Sequence[NBest],
    gold: Sequence[AnnotatedSentence],
    *,
    method: str = CLASSIFIER,
    resources: Resources | None = None,
    without: Sequence[str] = (),
    metric: Metric | None = None,
    seed: int = 0,
    jobs: int | None = None,
) -> TrainedCombiner:
    """Train a "classifier" or "memt". The systems must not have been trained on `gold`.

    The classifier has each family of features that the `resources` allow, but `without`, and MEMT
    has their first n-gram model. `metric` tunes MEMT and decides between the method and voting.
    The classifier is blended with the estimate that needs no labels, as far as cross-validation
    supports it. The model votes only if that is surely better, or perfect.
    """
    check_names("trained method", [method], (CLASSIFIER, MEMT))
    data, resources = GoldOutputs(rows, gold), resources or Resources()
    metric = data.m2 if metric is None or metric == M2() else metric
    beta = metric.beta if isinstance(metric, M2) else 0.5
    training = SystemClassifiers(data, resources, [*without, VERIFIER], beta)
    if resources.verifier and VERIFIER not in without:
        verified = SystemClassifiers(data, resources, without, beta)
        if verifier_helps("the combiner", metric, gold, verified.outputs, training.outputs):
            training = verified
    trained: EditClassifier | Memt = training.classifier
    min_votes, voted = tune_votes(data, metric)
    estimate = estimate_reliability(data.rows) or Estimate.of_vote(data.systems)
    free = correct_lists(Reliability(estimate=estimate, beta=beta), data.rows)
    outputs = {VOTE: voted, RELIABILITY: [correction.text for correction in free]}
    doubt = partial(p_value_of_gain, metric, gold)
    trust = _trust(training.right_edits, doubt(training.outputs, outputs[RELIABILITY]))
    if method == MEMT:
        weights = dict(zip(data.systems, data.rows[0].weights, strict=True))
        start = Memt.untuned(weights, searchable_model(resources.language_models))
        trained, outputs[MEMT] = tune_memt(data, start, metric, seed=seed, jobs=jobs)
    else:
        outputs[CLASSIFIER] = training.outputs_blended(estimate, trust)
    if data.rows[0].systems and data.rows[0].systems.weights:  # Ranks, which have weights already.
        del outputs[RELIABILITY]
    outputs[ORACLE] = training.oracle(metric)
    methods = {name: metric.score(texts, gold) for name, texts in outputs.items()}

    def loses_to_vote(name: str) -> bool:
        perfect = methods[VOTE].score >= methods[ORACLE].score
        return name not in outputs or perfect or doubt(voted, outputs[name]) <= SURE

    untrained = VOTE if loses_to_vote(RELIABILITY) else RELIABILITY
    ahead = methods[method].score > methods[untrained].score
    combiner = Combiner(
        systems=data.systems,
        trained=trained,
        min_votes=min_votes,
        beats_vote=ahead if method == MEMT else not loses_to_vote(CLASSIFIER),
        estimate=None if method == MEMT else estimate,
        trust=trust,
        untrained=untrained if method == MEMT else VOTE,
    )
    settled = [(row.source, row.top().outputs) for row in data.rows]
    alone = {
        name: metric.score((sound.get(name, source) for source, sound in settled), gold)
        for name in data.systems
    }
    whole = metric.score(training.outputs, gold).score
    adds = {
        name: whole - metric.score(training.outputs_without(name), gold).score
        for name in track(data.systems, "leaving out each system")
    }
    return TrainedCombiner(combiner, metric, alone, adds, methods, outputs)


def _trust(right_edits: float, doubt: float) -> float:
    """Return the classifier's share, given the p-value that it does not beat the estimate."""
    usual = right_edits / (right_edits + _FEW_RIGHT) * max(1 - 4 * doubt, 0)
    return max(usual, 1 - doubt / SURE)


def tune_votes(data: GoldOutputs, metric: Metric) -> tuple[int, list[str]]:
    """Return the best number of votes, and each fold's outputs at the best number for the others.

    Where that does no better than the usual number, it is that.
    """
    numbers = range(1, len(data.systems) + 1)
    rows = [Outputs(row.source, row.outputs) for row in data.rows]
    by_number = (correct_lists(Vote(min_votes=least), rows) for least in numbers)
    options = [[correction.text for correction in row] for row in zip(*by_number, strict=True)]
    pairs = zip(data.gold, options, strict=True)
    statistics = np.array([metric.statistics(sentence, texts) for sentence, texts in pairs])

    def best(used: Sequence[int]) -> int:
        scores = metric.evaluate(statistics[used].sum(axis=0, dtype=np.float64))
        return max(numbers, key=lambda n: (scores[n - 1], -abs(2 * n - len(numbers) - 0.5)))

    folds = range(len(data.folds))
    by_fold = [best(np.flatnonzero(data.fold_of != fold).tolist()) for fold in folds]
    outputs = [texts[by_fold[fold] - 1] for texts, fold in zip(options, data.fold_of, strict=True)]
    default = math.ceil(round(usual_share(len(numbers)) * len(numbers), 9))
    usual = [texts[default - 1] for texts in options]
    if metric.score(outputs, data.gold).score > metric.score(usual, data.gold).score:
        return best(range(len(options))), outputs
    return default, usual
