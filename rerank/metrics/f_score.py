"""The base of the metrics that count edits."""

from abc import abstractmethod
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, cast

from rerank.errors import InputError
from rerank.metrics.metric import Matrix, Metric, Statistics, Tally
from rerank.text import AnnotatedSentence

# The F-score against which `statistics` weighs annotators.
_TYPICAL_F = 0.4


class Counts(NamedTuple):
    """Numbers of edits."""

    correct: int
    proposed: int
    gold: int


class FScore(NamedTuple):
    """The score, precision and recall are in percent."""

    score: float
    precision: float
    recall: float
    correct: int
    proposed: int
    gold: int


@dataclass(frozen=True, kw_only=True)
class EditMetric(Metric):
    """An F-score of edits, with each sentence counted against one of its annotators."""

    beta: float = 0.5

    def __post_init__(self) -> None:
        if not 0 <= self.beta < 1e100:
            raise InputError("beta must be a number from 0 up")

    @abstractmethod
    def counts(self, sentence: AnnotatedSentence, hypotheses: Sequence[str]) -> list[list[Counts]]:
        """Return each hypothesis's counts against each annotator."""

    @abstractmethod
    def _counts_by_type(
        self, sentence: AnnotatedSentence, hypothesis: str, choice: int
    ) -> Iterable[tuple[str, Counts]]: ...

    @abstractmethod
    def _preference(self, total: Counts) -> tuple[float, ...]:
        """Return a key of the running total. The annotator who makes it highest is chosen."""

    def choose(self, total: Counts, annotators: Sequence[Counts]) -> int:
        """Return the index of the counts that the official scorer adds to its running total."""
        if len(annotators) == 1:
            return 0
        correct, proposed, gold = total
        sums = [
            self._preference(Counts(correct + c, proposed + p, gold + g)) for c, p, g in annotators
        ]
        return sums.index(max(sums))

    def add(self, total: Counts, annotators: Sequence[Counts]) -> Counts:
        """Return the running total after one more sentence. The order of sentences matters."""
        correct, proposed, gold = annotators[self.choose(total, annotators)]
        return Counts(total.correct + correct, total.proposed + proposed, total.gold + gold)

    def statistics(self, sentence: AnnotatedSentence, hypotheses: Sequence[str]) -> list[Counts]:
        """Count against the annotator who would add most to a large corpus with a typical score.

        With one annotator, their sum is exactly the official one.
        """
        weight = self.beta * self.beta

        def gain(counts: Counts) -> float:
            cost = _TYPICAL_F * (weight * counts.gold + counts.proposed)
            return (1 + weight) * counts.correct - cost

        counted = self.counts(sentence, hypotheses)
        return [options[0] if len(options) == 1 else max(options, key=gain) for options in counted]

    def sentence_scores(
        self, sentence: AnnotatedSentence, hypotheses: Sequence[str]
    ) -> list[float]:
        """Score each hypothesis against the annotator who gives it the best score."""
        counted = self.counts(sentence, hypotheses)
        return [max(self.summarize(counts).score for counts in options) for options in counted]

    def fractions(self, total: Statistics) -> tuple[float, float, float]:
        """Return the F-score, precision and recall, from 0 to 1."""
        correct, proposed, gold = total
        precision = correct / proposed if proposed else 1.0
        recall = correct / gold if gold else 1.0
        weight = self.beta * self.beta
        divisor = weight * precision + recall
        return (1 + weight) * precision * recall / divisor if divisor else 0.0, precision, recall

    def summarize(self, total: Statistics) -> FScore:
        f_score, precision, recall = self.fractions(total)
        return FScore(100 * f_score, 100 * precision, 100 * recall, *map(round, total))

    def evaluate(self, totals: Matrix) -> Matrix:
        correct, proposed, gold = totals.T
        weight = self.beta * self.beta
        divisor = weight * gold + proposed
        nothing = gold + proposed == 0
        return cast(Matrix, 100 * ((1 + weight) * correct + nothing) / (divisor + (divisor == 0)))

    def tally(self, *, by_type: bool = False) -> "EditTally":
        return EditTally(self, by_type)

    def score(self, hypotheses: Iterable[str], gold: Iterable[AnnotatedSentence]) -> FScore:
        return cast(FScore, super().score(hypotheses, gold))


class EditTally(Tally):
    _metric: EditMetric

    def __init__(self, metric: EditMetric, by_type: bool) -> None:
        super().__init__(metric)
        self._types = defaultdict[str, Counter[int]](Counter) if by_type else None

    def _count(self, sentence: AnnotatedSentence, hypothesis: str) -> Counts:
        options = self._metric.counts(sentence, [hypothesis])[0]
        choice = self._choose(options)
        if self._types is not None:
            self._add_types(self._metric._counts_by_type(sentence, hypothesis, choice))
        return options[choice]

    def _choose(self, options: Sequence[Counts]) -> int:
        return self._metric.choose(cast(Counts, self._total or (0, 0, 0)), options)

    def _add_types(self, typed_counts: Iterable[tuple[str, Counts]]) -> None:
        if self._types is not None:
            for name, counts in typed_counts:
                self._types[name].update(dict(enumerate(counts)))

    def by_type(self) -> dict[str, FScore]:
        """Return the score of each type of error, if the tally was made with `by_type`."""
        types = sorted((self._types or {}).items())
        return {name: self._metric.summarize([sums[0], sums[1], sums[2]]) for name, sums in types}
