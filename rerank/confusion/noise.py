"""Parallel data from native text, with errors where and as learners make them."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from rerank.batching import batched
from rerank.confusion.examples import Examples
from rerank.confusion.statistics import ErrorStatistics
from rerank.confusion.tagging import Tagger
from rerank.text import AnnotatedSentence, Edit, apply_edits

_SENTENCES_A_BATCH = 10_000


def add_noise(
    sentences: Iterable[str],
    tagger: Tagger,
    errors: Sequence[ErrorStatistics],
    *,
    inflation: float = 1.0,
    seed: int = 0,
    jobs: int | None = None,
) -> Iterator[AnnotatedSentence]:
    """Yield each sentence as the correction of a source with artificial errors."""
    random = np.random.default_rng(seed)
    for batch in batched(sentences, _SENTENCES_A_BATCH):
        text = tagger.read(batch, jobs)
        batch_edits: list[list[Edit]] = [[] for _ in batch]
        for statistics in errors:
            task, right = statistics.task, Examples.find(text, statistics.task)
            written = statistics.corrupt(right.labels, inflation, random)
            changed = right._replace(labels=written).select(written != right.labels)
            olds, news = changed.choices.tolist(), changed.labels.tolist()
            for (number, index), old, new in zip(changed.places(), olds, news, strict=True):
                edit = task.edit(batch[number].split(), index, old, new)
                if edit and not any(map(edit.conflicts, batch_edits[number])):
                    batch_edits[number].append(edit)
        for sentence, edits in zip(batch, batch_edits, strict=True):
            yield AnnotatedSentence.from_references(apply_edits(sentence, edits), [sentence])
