"""Ordering the hypotheses of one sentence, knowing its gold edits."""

from collections.abc import Iterable, Sequence
from typing import Any

from rerank.metrics.f_score import EditMetric
from rerank.metrics.metric import Metric, Statistics
from rerank.text import AnnotatedSentence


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
