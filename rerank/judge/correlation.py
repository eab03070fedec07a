"""How well a metric's scores of systems follow the judges'."""

from collections.abc import Mapping, Sequence
from functools import cached_property, reduce
from typing import NamedTuple

import numpy as np

from rerank.errors import InputError
from rerank.judge.pairs import count_pairs
from rerank.judge.rankings import INPUT, Ranking
from rerank.judge.standings import expected_wins
from rerank.metrics import M2, Counts, Metric
from rerank.progress import track
from rerank.text import AnnotatedSentence


class Correlation(NamedTuple):
    spearman: float
    pearson: float


def correlate(human: Sequence[float], metric: Sequence[float]) -> Correlation:
    """Scores that are all the same give NaN."""
    from scipy.stats import rankdata

    if not (np.ptp(human) and np.ptp(metric)):
        return Correlation(np.nan, np.nan)
    by_rank = np.corrcoef(rankdata(human), rankdata(metric))[0, 1]
    return Correlation(float(by_rank), float(np.corrcoef(human, metric)[0, 1]))


class JudgedSystems:
    """Systems' outputs, beside their Expected Wins among all the systems that were judged."""

    def __init__(
        self,
        rankings: Sequence[Ranking],
        outputs: Mapping[str, Sequence[str]],
        gold: Sequence[AnnotatedSentence],
    ) -> None:
        """The source stands for a system INPUT that was judged but is not given."""
        pairs = count_pairs(rankings)
        wins = dict(zip(pairs.systems, expected_wins(pairs).tolist(), strict=True))
        self._outputs = {INPUT: [s.source for s in gold], **outputs} if INPUT in wins else outputs
        if unknown := [name for name in self._outputs if name not in wins]:
            raise InputError(
                f"{unknown[0]} was not judged, but {', '.join(wins)} were; use NAME=FILE"
            )
        if len(self._outputs) < 3:
            raise InputError("a correlation needs at least three systems")
        self._human = [wins[name] for name in self._outputs]
        self._gold = gold

    @property
    def systems(self) -> list[str]:
        return list(self._outputs)

    def by_metric(self, metric: Metric) -> Correlation:
        scores = [
            metric.score(texts, self._gold).score
            for texts in track(self._outputs.values(), "scoring")
        ]
        return correlate(self._human, scores)

    def by_beta(self, beta: float) -> Correlation:
        """Of M2. Beta also decides which annotator each sentence is scored against."""
        metric = M2(beta=beta)
        totals = (reduce(metric.add, counts, Counts(0, 0, 0)) for counts in self._counts)
        return correlate(self._human, [metric.summarize(total).score for total in totals])

    @cached_property
    def _counts(self) -> list[list[list[Counts]]]:
        rows = zip(self._gold, *self._outputs.values(), strict=True)
        return [
            list(own) for own in zip(*(M2().counts(s, texts) for s, *texts in rows), strict=True)
        ]
