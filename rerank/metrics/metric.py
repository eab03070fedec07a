"""What every metric is: statistics for each sentence, and the score of their sum."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from contextvars import ContextVar
from operator import add
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, Protocol, TypeAlias

from rerank.errors import InputError, log
from rerank.text import AnnotatedSentence
from rerank.text.files import in_lockstep, quote
from rerank.version import __version__

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


Statistics: TypeAlias = Sequence[float]
Matrix: TypeAlias = "NDArray[np.float64]"

_counting: ContextVar["Tally | None"] = ContextVar("counting", default=None)


class Score(Protocol):
    """A named tuple whose `score` is in percent. Its other fields depend on the metric."""

    @property
    def score(self) -> float: ...

    def _asdict(self) -> dict[str, Any]: ...


class PlainScore(NamedTuple):
    score: float


class Metric(ABC):
    """A metric with its settings. Higher scores are better.

    `statistics` and `evaluate` make it a tuning objective or an oracle, and `sentence_scores` a
    ranking label or an MBR utility.
    """

    name: ClassVar[str]
    smoothed: ClassVar[bool] = False
    """Whether a sentence's score is smoothed, and not simply that of its statistics."""
    needs_references: ClassVar[bool] = True

    @property
    def label(self) -> str:
        """Return the heading of the metric's column."""
        return self.name

    def _settings(self) -> dict[str, object]:
        return {}

    @abstractmethod
    def statistics(
        self, sentence: AnnotatedSentence, hypotheses: Sequence[str]
    ) -> Sequence[Statistics]:
        """Return, for each hypothesis, numbers that can be summed over sentences in any order."""

    @abstractmethod
    def summarize(self, total: Statistics) -> Score:
        """Return the score of summed statistics."""

    def evaluate(self, totals: Matrix) -> Matrix:
        """Return the `score` of each row of summed statistics."""
        import numpy as np

        return np.array([self.summarize(total).score for total in totals.tolist()])

    def sentence_scores(
        self, sentence: AnnotatedSentence, hypotheses: Sequence[str]
    ) -> list[float]:
        """Score each hypothesis on its own."""
        return [self.summarize(row).score for row in self.statistics(sentence, hypotheses)]

    @property
    def signature(self) -> str:
        """Describe everything but the data that a score depends on."""
        settings = self._settings() | {"v": __version__}
        return "|".join([self.name, *(f"{key}:{value}" for key, value in settings.items())])

    def tally(self) -> "Tally":
        return Tally(self)

    def score(self, hypotheses: Iterable[str], gold: Iterable[AnnotatedSentence]) -> Score:
        """Return the official corpus score of one hypothesis for each sentence."""
        tally = self.tally()
        for sentence, text in in_lockstep([("the gold data", gold), ("the output", hypotheses)]):
            tally.add(sentence, text)
        return tally.score()


class Tally:
    """A running corpus score, in constant memory.

    It is the score of the summed `statistics`, except where the official scorer does otherwise: M2
    and ERRANT choose each annotator by the total so far, and GLEU draws references at random.
    """

    def __init__(self, metric: Metric) -> None:
        self._metric = metric
        self._total: Statistics = ()
        self.sentences = 0
        self.name = "the output"
        """What messages call the system."""

    def add(self, sentence: AnnotatedSentence, hypothesis: str) -> Statistics:
        """Count the next sentence, and return what it added to the total."""
        previous = _counting.set(self)
        try:
            return self._record(self._count(sentence, hypothesis))
        finally:
            _counting.reset(previous)

    def _count(self, sentence: AnnotatedSentence, hypothesis: str) -> Statistics:
        return self._metric.statistics(sentence, [hypothesis])[0]

    def _record(self, row: Statistics) -> Statistics:
        self._total = list(map(add, self._total, row)) if self.sentences else row
        self.sentences += 1
        return row

    def score(self) -> Score:
        if not self.sentences:
            raise InputError("there are no sentences to score")
        return self._metric.summarize(self._total)


def warn_bounded(sentence: AnnotatedSentence, reason: str) -> None:
    name = quote(sentence.source)
    if tally := _counting.get():
        name = f"{tally.name}, sentence {tally.sentences + 1}, {name}"
    log.warning("%s: %s, so it is scored by a bounded search that may be inexact", name, reason)
