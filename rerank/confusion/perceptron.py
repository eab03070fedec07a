"""The perceptron in its three regimes: on native text, on learners' text, and adapted."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from rerank.confusion.examples import Examples, Labels
from rerank.confusion.statistics import ErrorStatistics
from rerank.learners import Vector
from rerank.learners.perceptron import Hashes, Perceptron, train_perceptron

_BATCH = 50_000
_LARGEST = 2**24
_MARGIN = 20.0
_SPREAD = 0x9E3779B1


class ContextPerceptron(NamedTuple):
    perceptron: Perceptron
    reads_choice: bool
    """Whether the writer's own word is a feature."""

    def scores(self, examples: Examples) -> Vector:
        return self.perceptron.scores(
            _rows(examples, examples.choices if self.reads_choice else None)
        )


def train_on_native(
    native: Examples, errors: ErrorStatistics | None = None, inflation: float = 1.0, seed: int = 0
) -> ContextPerceptron:
    """With `errors`, it is adapted: it sees artificial errors in place of the writer's word."""
    random = np.random.default_rng(seed)
    batches = (
        (
            _rows(some, errors.corrupt(some.labels, inflation, random) if errors else None),
            some.labels,
        )
        for some in _shuffled(native, seed)
    )
    return ContextPerceptron(_train(batches, native), errors is not None)


def train_on_learners(annotated: Examples, seed: int = 0) -> ContextPerceptron:
    batches = ((_rows(some, some.choices), some.labels) for some in _shuffled(annotated, seed))
    return ContextPerceptron(_train(batches, annotated), True)


def _train(batches: Iterator[tuple[Hashes, Labels]], examples: Examples) -> Perceptron:
    size, task = min(_LARGEST, 2**12 + 32 * examples.size), examples.task
    return train_perceptron(batches, len(task.labels), size, group=task.group, margin=_MARGIN)


def _shuffled(examples: Examples, seed: int) -> Iterator[Examples]:
    random = np.random.default_rng([seed, 1])
    for _ in range(2 if examples.size > 200_000 else 4):
        order = random.permutation(examples.size)
        yield from (examples.only(order[at : at + _BATCH]) for at in range(0, len(order), _BATCH))


def _rows(examples: Examples, written: Labels | None) -> Hashes:
    if written is None:
        return examples.features()
    return np.column_stack(
        [examples.features(), (written.astype(np.uint32) + 1) * np.uint32(_SPREAD)]
    )
