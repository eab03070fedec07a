"""One task's learners, joined into the odds that each other word is the right one."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from rerank.confusion.evaluation import margins
from rerank.confusion.examples import Examples
from rerank.confusion.perceptron import ContextPerceptron
from rerank.confusion.statistics import ErrorStatistics
from rerank.confusion.tasks import Task
from rerank.learners import Vector
from rerank.learners.naive_bayes import NaiveBayes


@dataclass(frozen=True, eq=False, kw_only=True)
class TaskClassifier:
    task: Task
    perceptron: ContextPerceptron | None = None
    bayes: NaiveBayes | None = None
    errors: ErrorStatistics | None = None
    """The learners' errors, if it is adapted to them."""
    by_l1: Mapping[str, ErrorStatistics] = field(default_factory=dict)
    inflation: float | None = None
    weights: Sequence[float] = ()
    """The weight of each of `scores`. That of naive Bayes offsets its counting evidence twice."""
    intercept: float = 0.0
    threshold: float = 0.0
    """The least log odds of an edit."""

    def scores(self, examples: Examples) -> list[Vector]:
        """Return the scores of the perceptron and of naive Bayes, with any adapted priors apart."""
        scores = [self.perceptron.scores(examples)] if self.perceptron else []
        if self.bayes:
            contexts = self.bayes.log_likelihoods(examples.ngrams())
            priors = [self.errors.log_priors(examples)] if self.errors else []
            scores += [contexts, *priors] if priors else [contexts + self.bayes.log_priors]
        return scores

    def log_odds(self, examples: Examples, l1: str | None = None) -> Vector:
        """Return the log odds that each rival of the writer's word is right; -inf for non-rivals.

        A first language's priors take the place of the pooled ones by Bayes's rule.
        """
        total = np.tensordot(self.weights, self.scores(examples), 1)
        if self.errors and l1 and l1 in self.by_l1:
            total += self.by_l1[l1].log_priors(examples) - self.errors.log_priors(examples)
        return margins(total, examples) + self.intercept
