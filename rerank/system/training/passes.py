"""Letting dev data say what follows a system's first pass."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice

from rerank.combine.choice import choose_method, held_parts
from rerank.combine.method import Decision
from rerank.combine.passes import Passes, second_pass, starter_pass
from rerank.combine.settings import Settings
from rerank.combine.training.gains import doubt_of_gain
from rerank.decoder import Decoder
from rerank.errors import log
from rerank.language.english_words import looks_english
from rerank.metrics import Metric
from rerank.registry import CORRECT, DEFAULT, EDITS, PASSES, RANKER
from rerank.system.parts.part import store_part
from rerank.system.starter import starter_decoder
from rerank.system.training.selection import Selection
from rerank.system.update import Update
from rerank.text import AnnotatedSentence

_LIKELY_HARM = 0.1
"""A p-value. Both passes help on most text, by less than one dev set can show."""
_SAMPLE = 10_000
"""Words."""


def add_passes(
    update: Update,
    decoder: Decoder,
    selection: Selection,
    dev: Sequence[AnnotatedSentence],
    jobs: int | None,
) -> None:
    """Each is used unless it is likely to do harm. The starter is only tried on English."""
    parts = {DEFAULT: selection.comparison.winner}
    choosers = {EDITS: selection.edit_selector, RANKER: selection.ranker}
    method = choose_method(Settings(job=CORRECT, parts=held_parts({**parts, **choosers})))
    metric, sources = selection.comparison.metric, [sentence.source for sentence in dev]

    def system(texts: Iterable[str]) -> Iterator[Decision]:
        return method.decide(decoder.nbest(texts, jobs=jobs))

    found = list(system(sources))
    if again := _is_harmless(
        "a second pass", metric, dev, found, more := second_pass(system, found)
    ):
        found = more
    words = list(islice(chain.from_iterable(map(str.split, sources)), _SAMPLE))
    starter = looks_english(words) and _is_harmless(
        "the starter", metric, dev, found, starter_pass(starter_decoder(), found, jobs)
    )
    update.finish(PASSES, store_part(update, PASSES, Passes(again, starter)))


def _is_harmless(
    what: str,
    metric: Metric,
    dev: Sequence[AnnotatedSentence],
    before: Sequence[Decision],
    after: Sequence[Decision],
) -> bool:
    old, new = ([each.correction.text for each in own] for own in (before, after))
    gain = metric.score(new, dev).score - metric.score(old, dev).score
    harmless = gain >= 0 or doubt_of_gain(metric, dev, old, new) > _LIKELY_HARM
    log.info("%s gains %.2f on dev%s", what, gain, ", so it is left out" * (not harmless))
    return harmless
