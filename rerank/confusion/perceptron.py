"""The perceptron in its three regimes: on native text, on learners' text, and adapted."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from rerank.confusion.examples import Examples, Labels
from rerank.confusion.statistics import ErrorStatistics
from rerank.learners import Vector
from rerank.learners.perceptron import Hashes, Perceptron, train_perceptron

_BATCH = 50_000
_MAX_WEIGHTS = 2**24
_MARGIN = 20.0
_HASH_MULTIPLIER = 0x9E3779B1


class ContextPerceptron(NamedTuple):
    perceptron: Perceptron
    reads_choice: bool
    """Whether the writer's own word is a feature."""

    def scores(self, examples: Examples) -> Vector:
        written = examples.choices if self.reads_choice else None
        return self.perceptron.scores(_rows(examples, written))


def train_on_native(
    native: Examples, errors: ErrorStatistics | None = None, inflation: float = 1.0, seed: int = 0
) -> ContextPerceptron:
    """Train on native text. With `errors`, artificial errors stand in for the writer's word."""
    random = np.random.default_rng(seed)

    def batches() -> Iterator[tuple[Hashes, Labels]]:
        for batch in _shuffled(native, seed):
            written = errors.corrupt(batch.labels, inflation, random) if errors else None
            yield _rows(batch, written), batch.labels

    return ContextPerceptron(_train(batches(), native), errors is not None)


def train_on_learners(annotated: Examples, seed: int = 0) -> ContextPerceptron:
    batches = ((_rows(batch, batch.choices), batch.labels) for batch in _shuffled(annotated, seed))
    return ContextPerceptron(_train(batches, annotated), True)


def _train(batches: Iterator[tuple[Hashes, Labels]], examples: Examples) -> Perceptron:
    size, task = min(_MAX_WEIGHTS, 2**12 + 32 * examples.size), examples.task
    return train_perceptron(batches, len(task.labels), size, group=task.group, margin=_MARGIN)


def _shuffled(examples: Examples, seed: int) -> Iterator[Examples]:
    random = np.random.default_rng([seed, 1])
    epochs = 2 if examples.size > 200_000 else 4
    for _ in range(epochs):
        order = random.permutation(examples.size)
        for start in range(0, len(order), _BATCH):
            yield examples.select(order[start : start + _BATCH])


def _rows(examples: Examples, written: Labels | None) -> Hashes:
    if written is None:
        return examples.features()
    hashes = (written.astype(np.uint32) + 1) * np.uint32(_HASH_MULTIPLIER)
    return np.column_stack([examples.features(), hashes])
