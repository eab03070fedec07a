"""The best that could be chosen from a list, knowing the answer."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

from rerank.combine.agreement import Agreement
from rerank.combine.correction import Correction, ScoredEdit
from rerank.combine.method import Method, Selector
from rerank.combine.scored import Scored
from rerank.combine.settings import Settings
from rerank.errors import OptionError
from rerank.metrics import M2, Metric
from rerank.metrics.f_score import EditMetric
from rerank.metrics.metric import Statistics
from rerank.nbest import NBest
from rerank.registry import SELECT
from rerank.text import AnnotatedSentence

_PERFECT = (100, 0)
_NEAR = 1
_MOST_PAIRED = 40
"""How many of the first edits are also tried two at a time."""


def merits(
    metric: Metric,
    sentence: AnnotatedSentence,
    texts: Sequence[str],
    statistics: Sequence[Statistics] = (),
) -> list[tuple[float, float]]:
    """Keys that order hypotheses: the sentence's own score, and then the fewest wrong edits.

    A sentence's F-score is 0 whenever no edit is right, however many are wrong. If the texts'
    `statistics` are at hand, they may save time.
    """
    if not isinstance(metric, EditMetric):
        if statistics and not metric.smoothed:
            return [(metric.summarize(row).score, 0.0) for row in statistics]
        return [(score, 0.0) for score in metric.sentence_scores(sentence, texts)]
    known = statistics and len(sentence.annotations) <= 1
    found: Iterable[Sequence[Any]] = zip(statistics) if known else metric.counts(sentence, texts)
    return [
        max((100 * metric.fractions(own)[0], own[0] - own[1]) for own in annotators)
        for annotators in found
    ]


@dataclass
class Oracle(Selector):
    metric: Metric
    of_edits: bool

    @classmethod
    def method(cls, settings: Settings) -> Method:
        if not settings.gold:
            raise OptionError("`method` oracle needs `gold`")
        return Method(Agreement(), cls(settings.metric or M2(), settings.job == SELECT))

    def select(self, scored: Scored) -> Correction:
        assert scored.gold
        source, texts = scored.nbest.source, [h.text for h in scored.nbest.hypotheses]
        found = merits(self.metric, scored.gold, texts or [source])
        sure = Scored(scored.nbest, scored.proposals, [1.0] * len(scored.proposals))
        best = sure.as_text((texts or [source])[found.index(max(found))])
        if not self.of_edits or max(found) == _PERFECT:
            return best
        return self._climb(best.edits, sure.edits(), source, scored.gold)

    def _climb(
        self,
        chosen: tuple[ScoredEdit, ...],
        offered: Sequence[ScoredEdit],
        source: str,
        gold: AnnotatedSentence,
    ) -> Correction:
        pairs = combinations(sorted(offered[:_MOST_PAIRED]), 2)
        neighbours = [(a, b) for a, b in pairs if b.edit.start <= a.edit.end + _NEAR]
        while True:
            options = [chosen, *(_toggled(chosen, scored) for scored in offered)]
            options += [_toggled(_toggled(chosen, first), second) for first, second in neighbours]
            found = merits(self.metric, gold, [Correction(source, own).text for own in options])
            if (best := found.index(max(found))) == 0:
                return Correction(source, tuple(sorted(chosen)))
            chosen = options[best]


def oracle_hypothesis(
    nbest: NBest, gold: AnnotatedSentence, metric: Metric | None = None
) -> Correction:
    """The hypothesis that scores best, by default in M2 F0.5; of equals, the first."""
    return Method(Agreement(), Oracle(metric or M2(), False)).correct_one(nbest, gold)


def oracle_edits(nbest: NBest, gold: AnnotatedSentence, metric: Metric | None = None) -> Correction:
    """The subset of the list's edits that scores best, as far as hill climbing finds.

    It starts from the oracle hypothesis, and adds or drops one edit or two close ones at a time.
    """
    return Method(Agreement(), Oracle(metric or M2(), True)).correct_one(nbest, gold)


def _toggled(chosen: tuple[ScoredEdit, ...], scored: ScoredEdit) -> tuple[ScoredEdit, ...]:
    others = tuple(each for each in chosen if not each.edit.conflicts(scored.edit))
    return others if any(each.edit == scored.edit for each in chosen) else (*others, scored)
