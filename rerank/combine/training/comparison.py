"""Ways of choosing from the same lists are compared on development data."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from rerank.combine.mbr import MinimumRisk
from rerank.combine.training.annotator_bias import find_habit
from rerank.combine.training.gold_lists import GoldLists
from rerank.combine.vote import Vote
from rerank.metrics import Metric, Score
from rerank.metrics.metric import Matrix
from rerank.metrics.significance import bootstrap, paired_bootstrap
from rerank.pipeline.loop import correct_lists
from rerank.registry import BEST, MBR
from rerank.text.files import quote

_LIKELY, _SIGNIFICANT = 0.25, 0.05


class Result(NamedTuple):
    score: Score
    p_value: float
    """The p-value that it is no better than the 1-best, by the paired bootstrap."""


class Comparison:
    """A comparison starts with the methods that need no training: the lists' own best, and MBR.

    Be `cautious` if methods were trained on the annotations that judge them, even held out. A win
    then needs p below 0.25. They also learn that annotator's habits, so one whose changes are
    largely the same edit must beat the 1-best significantly without its three commonest.
    """

    def __init__(self, dev: GoldLists, metric: Metric, *, cautious: bool = False) -> None:
        self.metric = metric
        self.results: dict[str, Result] = {}
        self.doubts: dict[str, str] = {}
        """Why each method that outscores the 1-best is not trusted to."""
        self._dev = dev
        self._cautious = cautious
        self.outputs = {BEST: [correction.text for correction in correct_lists(Vote(), dev.lists)]}
        score, self._baseline = self._sample(self.outputs[BEST])
        self.results[BEST] = Result(score, 1.0)
        self.add(MBR, (correction.text for correction in correct_lists(MinimumRisk(), dev.lists)))

    def add(self, name: str, outputs: Iterable[str]) -> Score:
        texts = self.outputs[name] = list(outputs)
        score, samples = self._sample(texts)
        self.results[name] = Result(score, paired_bootstrap(samples, self._baseline))
        if self._cautious and name != MBR and self.beats_best(name):
            doubt = self._doubt(name, texts)
            if doubt:
                self.doubts[name] = doubt
        return score

    def _doubt(self, name: str, outputs: Sequence[str]) -> str | None:
        if self.results[name].p_value > _LIKELY:
            return "its gain could well be chance"
        habit = find_habit(self._dev.lists, outputs)
        if habit and paired_bootstrap(self._sample(habit.undone)[1], self._baseline) > _SIGNIFICANT:
            return (
                f"{habit.share:.0%} of its changes are {quote(habit.original)} to"
                f" {quote(habit.replacement)}, which may be this annotator's habit,"
                " and the rest gain little"
            )
        return None

    def beats_best(self, name: str) -> bool:
        ahead = self.results[name].score.score > self.results[BEST].score.score
        return ahead and name not in self.doubts

    @property
    def winner(self) -> str:
        """Return the best method, and of equal ones the first that was added."""
        names = [BEST, *filter(self.beats_best, self.results)]
        return max(names, key=lambda name: self.results[name].score.score)

    @property
    def best_score(self) -> float:
        return self.results[self.winner].score.score

    def _sample(self, outputs: Sequence[str]) -> tuple[Score, Matrix]:
        tally = self.metric.tally()
        rows = [tally.add(*pair) for pair in zip(self._dev.gold, outputs, strict=True)]
        return tally.score(), bootstrap(self.metric, rows)
