"""These tests say whether one way of correcting is surely better than another."""

from collections.abc import Sequence

from rerank.errors import log
from rerank.metrics import Metric
from rerank.metrics.significance import bootstrap, paired_bootstrap
from rerank.text import AnnotatedSentence

SURE = 0.025


def p_value_of_gain(
    metric: Metric, gold: Sequence[AnnotatedSentence], texts: Sequence[str], others: Sequence[str]
) -> float:
    """Return the p-value that the first outputs are no better than the others."""
    rows = [
        metric.statistics(sentence, both)
        for sentence, *both in zip(gold, texts, others, strict=True)
    ]
    return paired_bootstrap(*(bootstrap(metric, side) for side in zip(*rows, strict=True)))


def verifier_helps(
    who: str,
    metric: Metric,
    gold: Sequence[AnnotatedSentence],
    verified: Sequence[str],
    plain: Sequence[str],
) -> bool:
    """Tell whether the verifier gains surely. It costs far more time than any other feature."""
    doubt = p_value_of_gain(metric, gold, verified, plain)
    log.info(
        "%s scores %.2f with the verifier and %.2f without, p = %.3f%s",
        *(who, metric.score(verified, gold).score, metric.score(plain, gold).score, doubt),
        "; that is no sure gain, so it does without" if doubt > SURE else "",
    )
    return doubt <= SURE
