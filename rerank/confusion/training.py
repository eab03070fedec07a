"""The training of classifiers on native text, and their adaptation with an annotated sample."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from rerank.confusion.bayes import count_contexts
from rerank.confusion.classifier import TaskClassifier
from rerank.confusion.corrector import Confusion
from rerank.confusion.evaluation import are_rivals, decide, margins, score_decisions, tune_threshold
from rerank.confusion.examples import Examples
from rerank.confusion.perceptron import train_on_learners, train_on_native
from rerank.confusion.statistics import ErrorStatistics, statistics_by_l1
from rerank.confusion.tagging import Tagger
from rerank.confusion.tasks import TASKS, Task
from rerank.errors import InputError, log
from rerank.executor import map_threads
from rerank.learners import fit_logistic
from rerank.progress import track
from rerank.text import AnnotatedSentence
from rerank.text.files import PathLike

PERCEPTRON, BAYES = LEARNERS = ("perceptron", "naive-bayes")
ADAPTED, NATIVE, LEARNER = REGIMES = ("adapted", "native", "learner")
_INFLATIONS = (0.9, 0.8, 0.7)
_TRIAL_SIZE = 500_000
"""The number of examples that each inflation is tried on."""
_MAX_CONTEXTS = 10_000_000
_USUAL_ERROR_RATE = 0.03
_MIN_PRECISION = 10
"""Any F-score beats doing nothing, but below this, in per cent, edits are only noise."""


@dataclass(frozen=True, kw_only=True)
class ConfusionSettings:
    tasks: Sequence[Task] = tuple(TASKS.values())
    learners: Sequence[str] = LEARNERS
    regime: str = ADAPTED
    """The regime: "adapted"; "native", which ignores learners' errors; or "learner", which is a
    perceptron trained on learners' text alone."""
    inflation: float | None = None
    """The inflation of artificial errors. By default it is chosen on dev."""
    most_examples: int = 3_000_000
    """The most examples of native text for each task."""
    beta: float = 0.5
    """The beta of the F-score that thresholds are chosen for."""

    def __post_init__(self) -> None:
        if not self.learners or not {*self.learners} <= {*LEARNERS} or self.regime not in REGIMES:
            raise InputError(f"the learners are {LEARNERS}, and the regimes {REGIMES}")
        if self.regime == LEARNER and PERCEPTRON not in self.learners:
            raise InputError("only the perceptron learns from learners' text alone")
        if not 0 < len({task.name for task in self.tasks}) == len(self.tasks):
            raise InputError("give at least one task, and each only once")
        if not (self.inflation is None or 0 < self.inflation <= 1) or not 0 <= self.beta < 1e100:
            raise InputError("the inflation must be above 0 and at most 1, and beta from 0 up")


def fit_confusion(
    corpus: Sequence[AnnotatedSentence],
    native: Iterable[str],
    tagger: Tagger,
    settings: ConfusionSettings | None = None,
    *,
    dev: Sequence[AnnotatedSentence] | None = None,
    counts: Sequence[PathLike] = (),
    seed: int = 0,
    jobs: int | None = None,
) -> Confusion:
    """Train on `native`, tokenised sentences, and on `counts`, n-gram files for naive Bayes.

    The few numbers that join the learners are fitted on `dev`, or else on the corpus.
    """
    settings = settings or ConfusionSettings()
    tagger.check(settings.tasks)
    text = tagger.read(track(native if settings.regime != LEARNER else (), "tagging"), jobs)
    sources = tagger.read((sentence.source for sentence in corpus), jobs)
    dev_sources = tagger.read((sentence.source for sentence in dev or ()), jobs)

    def fit(task: Task) -> TaskClassifier:
        annotated = Examples.annotated(sources, task, corpus)
        dev_examples = Examples.annotated(dev_sources, task, dev) if dev else None
        examples = Examples.find(text, task).sample(settings.most_examples)
        classifier = fit_task(examples, annotated, dev_examples, settings, counts=counts, seed=seed)
        by_l1 = statistics_by_l1(annotated, [s.l1 for s in corpus]) if classifier.errors else {}
        return replace(classifier, by_l1=by_l1)

    return Confusion(tagger, map_threads(fit, settings.tasks, jobs))


def fit_task(
    native: Examples,
    annotated: Examples,
    dev: Examples | None,
    settings: ConfusionSettings,
    *,
    counts: Sequence[PathLike] = (),
    seed: int = 0,
) -> TaskClassifier:
    task, errors = native.task, ErrorStatistics.of(annotated)
    if settings.regime == LEARNER:
        if not errors.errors:
            raise InputError(f"the corpus has no errors of {task.name} to learn from")
        cut = annotated.size if dev else 4 * annotated.size // 5
        perceptron = train_on_learners(annotated.select(slice(cut)), seed)
        classifier = TaskClassifier(task=task, perceptron=perceptron)
        return calibrate(classifier, dev or annotated.select(slice(cut, None)), settings.beta)
    if not native.size and not counts:
        raise InputError(f"the native text has no examples of {task.name}")
    if settings.regime == ADAPTED and not errors.errors:
        log.warning("the corpus has no errors of %s, so that classifier is not adapted", task.name)
    if not (dev and dev.size):
        dev = annotated if annotated.size else native.sample(_TRIAL_SIZE // 10)
    is_adapted = settings.regime == ADAPTED and errors.errors
    classifier = TaskClassifier(task=task, errors=errors if is_adapted else None)
    if BAYES in settings.learners:
        bayes = count_contexts(task, native, counts).pruned(_MAX_CONTEXTS)
        classifier = replace(classifier, bayes=bayes)
    if PERCEPTRON in settings.learners and native.size:
        inflation = classifier.errors and (
            settings.inflation or _best_inflation(native, errors, dev, settings.beta, seed)
        )
        perceptron = train_on_native(native, classifier.errors, inflation or 1.0, seed)
        classifier = replace(classifier, perceptron=perceptron, inflation=inflation or None)
    return calibrate(classifier, dev, settings.beta)


def calibrate(classifier: TaskClassifier, dev: Examples, beta: float) -> TaskClassifier:
    """Fit the weights and the threshold on `dev`. If that has no errors, some are made up."""
    scores = classifier.scores(dev)
    if not scores or not dev.size:
        raise InputError(f"there is too little text to learn {classifier.task.name} from")
    if (dev.labels == dev.choices).all():
        corrupted = ErrorStatistics.of(dev).corrupt(
            dev.labels, 1 - _USUAL_ERROR_RATE, np.random.default_rng(0)
        )
        dev = dev._replace(choices=corrupted)
    rivals = are_rivals(dev)
    inputs = np.column_stack([margins(score, dev)[rivals] for score in scores])
    is_right = np.arange(rivals.shape[1]) == dev.labels[:, None]
    weights, intercept = fit_logistic(inputs, is_right[rivals])
    odds = margins(np.tensordot(weights, scores, 1), dev) + intercept
    # An edit with these odds raises the F-score however high that is already.
    safe_threshold = -2 * math.log(beta or 1e-9)
    threshold = min(tune_threshold(odds, dev, beta), safe_threshold)
    if score_decisions(decide(odds, dev, threshold), dev).precision < _MIN_PRECISION:
        log.warning(
            "%s: too little was learnt, so it will seldom edit; give it more text",
            classifier.task.name,
        )
        threshold = max(safe_threshold, 0)
    return replace(classifier, weights=weights, intercept=intercept, threshold=threshold)


def _best_inflation(
    native: Examples, errors: ErrorStatistics, dev: Examples, beta: float, seed: int
) -> float:
    def score(inflation: float) -> float:
        perceptron = train_on_native(native.sample(_TRIAL_SIZE), errors, inflation, seed)
        leads = margins(perceptron.scores(dev), dev)
        decided = decide(leads, dev, tune_threshold(leads, dev, beta))
        return score_decisions(decided, dev, beta).score

    return max(_INFLATIONS, key=score)
