"""The correlation of a metric's scores of systems with the judges'."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from functools import cached_property, reduce
from typing import NamedTuple

import numpy as np

from rerank.errors import InputError
from rerank.judge.pairs import count_pairs, output_pairs
from rerank.judge.rankings import INPUT, Ranking
from rerank.judge.standings import expected_wins
from rerank.metrics import M2, Counts, Metric
from rerank.progress import track
from rerank.text import AnnotatedSentence


class Correlation(NamedTuple):
    spearman: float
    pearson: float


def correlate(human: Sequence[float], metric: Sequence[float]) -> Correlation:
    """Correlate two lists of scores. If either is constant, the result is NaN."""
    from scipy.stats import rankdata

    if not (np.ptp(human) and np.ptp(metric)):
        return Correlation(np.nan, np.nan)
    by_rank = np.corrcoef(rankdata(human), rankdata(metric))[0, 1]
    return Correlation(float(by_rank), float(np.corrcoef(human, metric)[0, 1]))


class SentenceAgreement(NamedTuple):
    """A metric's agreement on pairs of different outputs, of which a judge preferred one."""

    accuracy: float
    """The share of pairs in which the metric prefers the same output."""
    kendall: float
    """The accuracy, less the share in which it prefers the other. A tie counts for neither."""
    pairs: int


class JudgedSystems:
    """Systems' outputs, beside their Expected Wins among all the systems that were judged."""

    def __init__(
        self,
        rankings: Sequence[Ranking],
        outputs: Mapping[str, Sequence[str]],
        gold: Sequence[AnnotatedSentence],
    ) -> None:
        """Use the source for a system INPUT that was judged but is not among the outputs."""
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
        self._gold, self._rankings = gold, rankings

    @property
    def systems(self) -> list[str]:
        return list(self._outputs)

    def by_metric(self, metric: Metric) -> Correlation:
        scores = [
            metric.score(texts, self._gold).score
            for texts in track(self._outputs.values(), "scoring")
        ]
        return correlate(self._human, scores)

    def by_sentence(self, metric: Metric) -> SentenceAgreement:
        """Compare the metric with each preference. Give NaN if the outputs have no such pair."""
        verdicts = Counter[int]()
        for index, pairs in track(self._preferences.items(), "scoring sentences"):
            texts = [*{text for pair in pairs for text in pair}]
            scores = dict(zip(texts, metric.sentence_scores(self._gold[index], texts), strict=True))
            verdicts.update(int(np.sign(scores[better] - scores[worse])) for better, worse in pairs)
        total = verdicts.total() or np.nan
        return SentenceAgreement(
            verdicts[1] / total, (verdicts[1] - verdicts[-1]) / total, verdicts.total()
        )

    @cached_property
    def _preferences(self) -> dict[int, list[tuple[str, str]]]:
        """Return the pairs of a better and a worse text, by sentence."""
        preferences, first = defaultdict(list), self._first_number()
        for ranking in self._rankings:
            index = ranking.sentence - first
            for one, other, verdict in output_pairs(ranking):
                better, worse = (one, other) if verdict > 0 else (other, one)
                winners, losers = self._texts(better, index), self._texts(worse, index)
                if verdict and winners and losers and winners[0] != losers[0]:
                    preferences[index].append((winners[0], losers[0]))
        return preferences

    def _first_number(self) -> int:
        """Number sentences from 0 or 1, whichever gives systems shown as one the same text."""

        def misfits(first: int) -> int:
            shown = ((names, r.sentence - first) for r in self._rankings for names, _ in r.ranks)
            return sum(
                not 0 <= index < len(self._gold) or len({*self._texts(names, index)}) > 1
                for names, index in shown
            )

        return min((0, 1), key=misfits)

    def _texts(self, systems: Sequence[str], index: int) -> list[str]:
        outputs = (self._outputs[name] for name in systems if name in self._outputs)
        return [texts[index] for texts in outputs if 0 <= index < len(texts)]

    def by_beta(self, beta: float) -> Correlation:
        """Correlate M2 at this beta, which also decides the annotator of each sentence."""
        metric = M2(beta=beta)
        totals = (reduce(metric.add, counts, Counts(0, 0, 0)) for counts in self._counts)
        return correlate(self._human, [metric.summarize(total).score for total in totals])

    @cached_property
    def _counts(self) -> list[list[list[Counts]]]:
        rows = zip(self._gold, *self._outputs.values(), strict=True)
        by_sentence = (M2().counts(sentence, texts) for sentence, *texts in rows)
        return [list(by_system) for by_system in zip(*by_sentence, strict=True)]
