"""Decisions from a classifier's scores, and their evaluation as in the paper."""

import numpy as np
from numpy.typing import NDArray

from rerank.confusion.examples import Examples, Labels
from rerank.learners import Vector
from rerank.metrics import M2, FScore

_NEAR_BEST = 0.98


def margins(scores: Vector, examples: Examples) -> Vector:
    """Return how far each rival leads the writer's word. Other columns are minus infinity."""
    written = np.take_along_axis(scores, examples.choices[:, None].astype(np.intp), axis=1)
    with np.errstate(invalid="ignore"):
        return np.where(are_rivals(examples), scores - written, -np.inf)


def are_rivals(examples: Examples) -> NDArray[np.bool_]:
    labels, choices = np.arange(len(examples.task.labels)), examples.choices[:, None]
    group = examples.task.group
    mask: NDArray[np.bool_] = (labels != choices) & (labels // group == choices // group)
    return mask


def decide(leads: Vector, examples: Examples, threshold: float, top: int = 1) -> Labels:
    """Choose the best rival if it reaches the threshold, or the right one if among the `top`."""
    order = np.argsort(-leads, axis=1, kind="stable")[:, :top]
    among = (order == examples.labels[:, None]).any(axis=1) & (examples.labels != examples.choices)
    best = np.where(among, examples.labels, order[:, 0])
    return np.where(leads.max(axis=1) >= threshold, best, examples.choices).astype(np.uint8)


def score_decisions(decided: Labels, examples: Examples, beta: float = 1.0) -> FScore:
    changed, wrong = decided != examples.choices, examples.labels != examples.choices
    counts = (changed & (decided == examples.labels)).sum(), changed.sum(), wrong.sum()
    return M2(beta=beta).summarize([int(count) for count in counts])


def tune_threshold(leads: Vector, examples: Examples, beta: float = 1.0) -> float:
    """Return the middle of the thresholds whose F-score is within a fiftieth of the best."""
    best = leads.max(axis=1)
    order = np.argsort(-best, kind="stable")
    correct = np.cumsum((leads.argmax(axis=1) == examples.labels)[order])
    if not len(correct) or not correct[-1]:
        return np.inf
    errors = (examples.labels != examples.choices).sum()
    scores = correct / (np.arange(1, len(order) + 1) + beta**2 * errors)
    good = np.flatnonzero(scores >= _NEAR_BEST * scores.max())
    return float(best[order[good[len(good) // 2]]])


def mcnemar(first: Labels, second: Labels, examples: Examples) -> float:
    """Return the exact two-tailed p-value that two sets of decisions are right equally often."""
    from scipy.stats import binomtest

    first_right, second_right = first == examples.labels, second == examples.labels
    only_first = int((first_right & ~second_right).sum())
    differ = int((first_right != second_right).sum())
    return float(binomtest(only_first, differ).pvalue) if differ else 1.0
