"""Classifiers of confusable words, adapted to learners' errors (Rozovskaya et al. 2017)."""

from rerank.confusion.classifier import TaskClassifier
from rerank.confusion.corrector import Confusion, Suggestion
from rerank.confusion.evaluation import decide, margins, mcnemar, score_decisions
from rerank.confusion.examples import Examples
from rerank.confusion.noise import add_noise
from rerank.confusion.statistics import ErrorStatistics
from rerank.confusion.tagging import Tagger, train_tagger
from rerank.confusion.tasks import TASKS, Task
from rerank.confusion.training import ConfusionSettings, fit_confusion, fit_task

__all__ = [
    "TASKS",
    "Confusion",
    "ConfusionSettings",
    "ErrorStatistics",
    "Examples",
    "Suggestion",
    "Tagger",
    "Task",
    "TaskClassifier",
    "add_noise",
    "decide",
    "fit_confusion",
    "fit_task",
    "margins",
    "mcnemar",
    "score_decisions",
    "train_tagger",
]
