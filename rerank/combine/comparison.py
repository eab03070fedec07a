"""Ways of choosing from the same lists, compared on development data."""

from collections.abc import Iterable
from typing import NamedTuple

from rerank.combine.agreement import select_by_agreement
from rerank.combine.gold_lists import GoldLists
from rerank.combine.mbr import select_by_mbr
from rerank.metrics import Metric, Score
from rerank.metrics.metric import Matrix
from rerank.metrics.significance import bootstrap, paired_bootstrap

BEST, MBR = "1-best", "mbr"


class Result(NamedTuple):
    score: Score
    p_value: float
    """That it is no better than the 1-best, by the paired bootstrap."""


class Comparison:
    """It starts with the methods that need no training: the lists' own best, and MBR."""

    def __init__(self, dev: GoldLists, metric: Metric) -> None:
        self.metric = metric
        self.results: dict[str, Result] = {}
        self._gold = dev.gold
        self._samples: dict[str, Matrix] = {}
        self.add(BEST, (select_by_agreement(nbest).text for nbest in dev.lists))
        self.add(MBR, (select_by_mbr(nbest).text for nbest in dev.lists))

    def add(self, name: str, outputs: Iterable[str]) -> Score:
        tally = self.metric.tally()
        rows = [tally.add(*pair) for pair in zip(self._gold, outputs, strict=True)]
        self._samples[name] = bootstrap(self.metric, rows)
        self.results[name] = Result(
            tally.score(), paired_bootstrap(self._samples[name], self._samples[BEST])
        )
        return self.results[name].score

    def winner(self, names: Iterable[str] | None = None) -> str:
        """Of equal scores, the one that is named or was added first."""
        return max(names or self.results, key=lambda name: self.results[name].score.score)
