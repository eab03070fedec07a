"""The best that could be chosen from a list, knowing the answer."""

from collections.abc import Sequence
from itertools import combinations

from rerank.combine.correction import Correction, ScoredEdit, correct_as
from rerank.metrics import M2, Metric
from rerank.metrics.f_score import EditMetric
from rerank.metrics.metric import Statistics
from rerank.nbest import NBest
from rerank.nbest.proposals import propose_edits
from rerank.text import AnnotatedSentence, apply_edits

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
    return [
        max(
            (metric.summarize(counts).score, counts.correct - counts.proposed) for counts in options
        )
        for options in metric.counts(sentence, texts)
    ]


def oracle_hypothesis(
    nbest: NBest, gold: AnnotatedSentence, metric: Metric | None = None
) -> Correction:
    """The hypothesis that scores best, by default in M2 F0.5; of equals, the first."""
    nbest = nbest.top()
    found = merits(metric or M2(), gold, [h.text for h in nbest.hypotheses] or [nbest.source])
    best = found.index(max(found))
    return correct_as(
        nbest.source, propose_edits(nbest), best, [at == best for at in range(len(found))]
    )


def oracle_edits(nbest: NBest, gold: AnnotatedSentence, metric: Metric | None = None) -> Correction:
    """The subset of the list's edits that scores best, as far as hill climbing finds.

    It starts from the oracle hypothesis, and adds or drops one edit or two close ones at a time.
    """
    metric = metric or M2()
    chosen = oracle_hypothesis(nbest, gold, metric).edits
    if merits(metric, gold, [Correction(nbest.source, chosen).text]) == [_PERFECT]:
        return Correction(nbest.source, chosen)
    offered = [ScoredEdit(p.edit, 1.0, tuple(p.ranks)) for p in propose_edits(nbest.top())]
    pairs = combinations(sorted(offered[:_MOST_PAIRED]), 2)
    neighbours = [(a, b) for a, b in pairs if b.edit.start <= a.edit.end + _NEAR]
    while True:
        options = [chosen, *(_toggled(chosen, scored) for scored in offered)]
        options += [_toggled(_toggled(chosen, first), second) for first, second in neighbours]
        texts = [apply_edits(nbest.source, (scored.edit for scored in edits)) for edits in options]
        found = merits(metric, gold, texts)
        if (best := found.index(max(found))) == 0:
            return Correction(nbest.source, tuple(sorted(chosen)))
        chosen = options[best]


def _toggled(chosen: tuple[ScoredEdit, ...], scored: ScoredEdit) -> tuple[ScoredEdit, ...]:
    others = tuple(each for each in chosen if not each.edit.conflicts(scored.edit))
    return others if any(each.edit == scored.edit for each in chosen) else (*others, scored)
