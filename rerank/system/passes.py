"""Deciding what follows a system's first pass."""

from collections.abc import Sequence
from itertools import chain, islice

from rerank.combine import Comparison
from rerank.combine.training.gains import p_value_of_gain
from rerank.errors import log
from rerank.language.english_words import looks_english
from rerank.pipeline.building import correct_by_starter
from rerank.registry import PASSES
from rerank.storage.part import LaterPasses, store_part
from rerank.storage.update import Update
from rerank.text import AnnotatedSentence

_MAX_LOSS, _P_VALUE = 0.5, 0.1
"""The loss in points, and its p-value, that rule out the starter. Noise hides its usual gain."""
_SAMPLE_WORDS = 10_000


def add_passes(
    update: Update, comparison: Comparison, dev: Sequence[AnnotatedSentence], jobs: int | None
) -> None:
    """Store the later passes. A second is always on, since `dev`, once learnt, cannot test it."""
    words = islice(chain.from_iterable(sentence.source.split() for sentence in dev), _SAMPLE_WORDS)
    starter = looks_english(list(words))
    if starter:  # It is tried on the corrections that were held out.
        metric, before = comparison.metric, comparison.outputs[comparison.winner]
        after = [correction.text for correction in correct_by_starter(before, jobs)]
        gain = metric.score(after, dev).score - metric.score(before, dev).score
        starter = gain > -_MAX_LOSS or p_value_of_gain(metric, dev, before, after) > _P_VALUE
        verdict = "; it is kept" if starter else ", so it is left out"
        log.info("a last pass with the built-in English rules scores %+.2f on dev%s", gain, verdict)
    update.finish(PASSES, store_part(update, PASSES, LaterPasses(again=True, starter=starter)))
