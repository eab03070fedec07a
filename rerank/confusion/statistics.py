"""Statistics of how learners confuse a task's words (Rozovskaya et al. 2017, section 3.1)."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rerank.confusion.examples import Examples, Labels
from rerank.confusion.tagging import Tagger
from rerank.confusion.tasks import Task
from rerank.errors import InputError, OptionError
from rerank.learners import Vector
from rerank.text import AnnotatedSentence

_STRENGTH = 20
"""Each row is smoothed with so many examples of an even spread of errors."""
_POOLED_STRENGTH = 300
"""For one first language, each row is smoothed with so many of all writers' examples instead."""


class ErrorStatistics(NamedTuple):
    task: Task
    counts: Vector
    """The counts, with a row for each word that was written and a column for each right one."""
    pooled: "ErrorStatistics | None" = None
    """The statistics of all writers, if these are a part of them."""

    @classmethod
    def of(cls, examples: Examples, pooled: "ErrorStatistics | None" = None) -> "ErrorStatistics":
        counts = np.zeros((len(examples.task.labels),) * 2)
        np.add.at(counts, (examples.choices, examples.labels), 1)
        return cls(examples.task, counts, pooled)

    @property
    def errors(self) -> int:
        return int(self.counts.sum() - self.counts.trace())

    def written_given_right(self) -> Vector:
        """Return the matrix of artificial errors, with a row for each right word."""
        return self._smoothed(self.counts.T, self.pooled and self.pooled.written_given_right())

    def right_given_written(self) -> Vector:
        """Return the adapted priors, with a row for each written word."""
        return self._smoothed(self.counts, self.pooled and self.pooled.right_given_written())

    def log_priors(self, examples: Examples) -> Vector:
        """Return the log of the adapted prior for each example and label."""
        logs: Vector = np.log(self.right_given_written().clip(1e-30))[examples.choices]
        return logs

    def _smoothed(self, counts: Vector, pooled: Vector | None) -> Vector:
        if pooled is None:
            groups = np.arange(len(counts)) // self.task.group
            rate = (self.errors + 0.5) / (counts.sum() + 1)
            even = (groups[:, None] == groups) * rate / (self.task.group - 1)
            np.fill_diagonal(even, 1 - rate)
            counts = counts + _STRENGTH * even
        else:
            counts = counts + _POOLED_STRENGTH * pooled
        shares: Vector = counts / counts.sum(axis=1, keepdims=True)
        return shares

    def inflated(self, inflation: float) -> Vector:
        """Keep each word `inflation` times as often. Its confusions share the rest as before."""
        if not 0 < inflation <= 1:
            raise InputError("the inflation must be above 0 and at most 1, such as 0.8")
        matrix = self.written_given_right()
        kept = matrix.diagonal().copy()
        matrix *= ((1 - inflation * kept) / (1 - kept))[:, None]
        np.fill_diagonal(matrix, inflation * kept)
        return matrix

    def corrupt(self, labels: Labels, inflation: float, random: "np.random.Generator") -> Labels:
        """Draw what a learner might have written for these words (the paper's Algorithm 1)."""
        ends = self.inflated(inflation).cumsum(axis=1)
        draws = random.random(len(labels)) * ends[labels, -1]
        written: Labels = (draws[:, None] >= ends[labels]).sum(axis=1, dtype=np.uint8)
        return written

    def distance(self, other: "ErrorStatistics") -> float:
        """Compare each confusion's percentage among the errors, weighted by this one's."""
        percentages = 100 * self.confusions()
        differences = percentages - 100 * other.confusions()
        return float(np.sqrt((differences**2 * percentages).sum()))

    def confusions(self) -> Vector:
        shares: Vector = (self.counts - np.diag(self.counts.diagonal())) / (self.errors or 1)
        return shares


def statistics_by_l1(
    examples: Examples, languages: Sequence[str | None]
) -> dict[str, ErrorStatistics]:
    """Return each first language's statistics. `languages` has that of each sentence's writer."""
    pooled = ErrorStatistics.of(examples)
    example_l1s = np.array([(l1 or "").lower() for l1 in languages], np.str_)[examples.sentences]
    names = sorted({l1.lower() for l1 in languages if l1})
    return {l1: ErrorStatistics.of(examples.select(example_l1s == l1), pooled) for l1 in names}


def corpus_statistics(
    corpus: Sequence[AnnotatedSentence],
    tagger: Tagger,
    tasks: Sequence[Task],
    l1: str | None = None,
) -> list[ErrorStatistics]:
    """Return each task's statistics, for everyone or for writers of one first language."""
    tagger.check(tasks)
    languages = [sentence.l1 for sentence in corpus]
    l1 = known_language(l1, {name.lower() for name in languages if name})
    text = tagger.read(sentence.source for sentence in corpus)
    by_task = (Examples.annotated(text, task, corpus) for task in tasks)
    if l1:
        return [statistics_by_l1(examples, languages)[l1] for examples in by_task]
    return [ErrorStatistics.of(examples) for examples in by_task]


def known_language(l1: str | None, known: set[str]) -> str | None:
    if l1 is None or l1.lower() in known:
        return l1 and l1.lower()
    if not known:
        raise OptionError("the corpus gave no first languages; add `languages`, or leave out `l1`")
    others = ", ".join(sorted(known))
    raise OptionError(f"the corpus had no writers of {l1}; leave out `l1`, or give one of {others}")
