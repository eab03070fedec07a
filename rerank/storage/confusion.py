"""How the classifiers of confusable words are stored, as a part or as a resource of one."""

import math
from typing import Any

import numpy as np

from rerank.confusion import TASKS, Confusion, ErrorStatistics, Tagger, Task, TaskClassifier
from rerank.confusion.perceptron import ContextPerceptron
from rerank.learners.naive_bayes import NaiveBayes
from rerank.learners.perceptron import Perceptron
from rerank.storage.part import Part, Stored
from rerank.storage.part_files import PartFiles, PartWriter


class ConfusionPart(Part[Confusion]):
    def store(self, trained: Confusion, files: PartWriter) -> Stored:
        files.arrays("tagger", weights=trained.tagger.weights)
        tasks = {}
        for classifier in trained.classifiers:
            files.arrays(
                f"task {classifier.task.name}", "confusion", **_classifier_arrays(classifier)
            )
            tasks[classifier.task.name] = {
                "labels": list(classifier.task.labels),
                "inflation": classifier.inflation,
                "weights": list(classifier.weights),
                "intercept": classifier.intercept,
                "threshold": classifier.threshold,
                "first_languages": list(classifier.by_l1),
            }
        return {"tasks": tasks}

    def load(self, files: PartFiles, settings: Stored) -> Confusion:
        with files.arrays("tagger") as arrays:
            tagger = Tagger(arrays["weights"].astype(np.int16, casting="no", copy=False))
        classifiers = [_load_classifier(files, *task) for task in sorted(settings["tasks"].items())]
        return Confusion(tagger, classifiers).for_l1(files.plugins.l1)


def _classifier_arrays(classifier: TaskClassifier) -> dict[str, Any]:
    arrays: dict[str, Any] = {}
    if classifier.perceptron:
        (weights, unit, _), reads_choice = classifier.perceptron
        arrays |= {"perceptron": weights, "unit": unit, "reads_choice": reads_choice}
    if classifier.bayes:
        arrays |= classifier.bayes._asdict()
    if classifier.errors:
        statistics = (classifier.errors, *classifier.by_l1.values())
        arrays["errors"] = [errors.counts for errors in statistics]
    return arrays


def _load_classifier(files: PartFiles, name: str, settings: Stored) -> TaskClassifier:
    task = TASKS.get(name) or Task.of_words(settings["labels"], name)
    size, perceptron, bayes, errors, by_l1 = len(task.labels), None, None, None, {}
    with files.arrays(f"task {name}") as arrays:
        if "perceptron" in arrays:
            trained = Perceptron(arrays["perceptron"], float(arrays["unit"]), size)
            perceptron = ContextPerceptron(trained, bool(arrays["reads_choice"]))
        if "keys" in arrays:
            bayes = NaiveBayes(arrays["keys"], arrays["counts"], arrays["totals"].reshape(size))
        if "errors" in arrays:
            pooled, *of_l1s = arrays["errors"].reshape(-1, size, size)
            errors = ErrorStatistics(task, pooled)
            pairs = zip(settings["first_languages"], of_l1s, strict=True)
            by_l1 = {l1: ErrorStatistics(task, counts, errors) for l1, counts in pairs}
    weights = [float(weight) for weight in settings["weights"]]
    intercept, threshold = float(settings["intercept"]), float(settings["threshold"])
    inputs = sum(map(bool, [perceptron, bayes, bayes and errors]))
    if len(weights) != inputs or not all(map(math.isfinite, [*weights, intercept, threshold])):
        raise ValueError
    return TaskClassifier(
        task=task,
        perceptron=perceptron,
        bayes=bayes,
        errors=errors,
        by_l1=by_l1,
        inflation=settings["inflation"],
        weights=weights,
        intercept=intercept,
        threshold=threshold,
    )
