"""Naive Bayes over the word n-grams around a place, from text or from files of counts."""

from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from rerank import _native
from rerank._native import TaskKind
from rerank.confusion.examples import ARTICLE_LABELS, Examples, Labels
from rerank.confusion.tasks import BARE, THIRD, WAS, WERE, Task, present_forms
from rerank.errors import located
from rerank.language.english_words import read_inflections
from rerank.learners.naive_bayes import Keys, NaiveBayes
from rerank.text.files import Readable, TextFile

_BATCH = 500_000
_TRIGRAM = _native.NGRAM_SHAPES.index((1, 1))


def count_contexts(task: Task, native: Examples, files: Iterable[Readable] = ()) -> NaiveBayes:
    """Count n-grams in text and in `files`, whose lines are 2 to 4 words and a count (Web1T)."""
    totals = np.zeros(len(task.labels))

    def batches() -> Iterator[tuple[Keys, Labels, NDArray[np.float32]]]:
        for start in range(0, native.size, _BATCH):
            batch = native.select(slice(start, start + _BATCH))
            keys = batch.ngrams()
            np.add.at(totals, batch.labels, 1)
            yield keys.ravel(), batch.labels.repeat(keys.shape[1]), np.ones(keys.size, np.float32)
        for file in map(TextFile.of, files):
            reader, line = _native.CountReader(_words(task), task.kind is TaskKind.ARTICLES), 1
            for block in file.blocks():
                with located(file.name):
                    keys, shapes, labels, counts = reader.read(block, line)
                line += block.count("\n")
                np.add.at(totals, labels[shapes == _TRIGRAM], counts[shapes == _TRIGRAM])
                yield keys, labels, counts

    return NaiveBayes.from_counts(batches(), totals)


def _words(task: Task) -> list[tuple[str, int]]:
    """Return the task's words with their labels. Without tags, a verb must be nothing else."""
    if task.kind is TaskKind.WORDS:
        return [(word, label) for label, word in enumerate(task.labels)]
    if task.kind is TaskKind.ARTICLES:
        return list(ARTICLE_LABELS.items())
    others = {lemma for lemma, kind, _ in read_inflections() if kind != "verb"} - {"have", "do"}
    pairs = [(bare, third) for bare, third in present_forms()[THIRD].items() if bare not in others]
    words = [("is", THIRD), ("am", BARE), ("are", BARE), ("was", WAS), ("were", WERE)]
    return words + [entry for bare, third in pairs for entry in ((bare, BARE), (third, THIRD))]
