"""A fast part-of-speech tagger for English, taught by a treebank or by a slower parser."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rerank import _native
from rerank.batching import batched
from rerank.confusion.tasks import Task
from rerank.errors import InputError
from rerank.executor import count_jobs, map_threads
from rerank.learners.perceptron import Hashes, train_perceptron
from rerank.progress import track
from rerank.syntax import Parser

TaggedText = _native.TaggedText

_SIZE, _EPOCHS, _MARGIN = 2**23, 6, 10.0
_SENTENCES_A_BATCH = 2000


class Tagger(NamedTuple):
    """A tagger for the Penn Treebank's tags. With no weights, it gives none."""

    weights: NDArray[np.int16] = np.zeros(0, np.int16)

    def __bool__(self) -> bool:
        return len(self.weights) > 0

    def check(self, tasks: Iterable[Task]) -> None:
        if not self and (lacking := [task.name for task in tasks if task.needs_tags]):
            raise InputError(
                f"the task {lacking[0]} needs a tagger: give --treebank or --parser,"
                " or choose others, as with --tasks prepositions"
            )

    def read(self, sentences: Iterable[str], jobs: int | None = 1) -> TaggedText:
        """Tag tokenised sentences, streamed through threads into six bytes a token."""
        text = TaggedText([], self.weights)
        for batches in batched(batched(sentences, _SENTENCES_A_BATCH), 4 * count_jobs(jobs)):
            for piece in map_threads(lambda batch: TaggedText(batch, self.weights), batches, jobs):
                text.extend(piece)
        return text


def train_tagger(sentences: Sequence[Sequence[tuple[str, str]]]) -> Tagger:
    """Train a tagger on sentences of words with their tags."""
    features, labels = _native.tagger_examples(sentences)
    if 2 * np.count_nonzero(labels) <= len(labels):
        raise InputError("the classifiers need the Penn Treebank's tags, such as NN and VBZ")

    def epochs() -> Iterator[tuple[Hashes, NDArray[np.uint8]]]:
        random = np.random.default_rng(0)
        for order in (random.permutation(len(labels)) for _ in range(_EPOCHS)):
            yield features[order], labels[order]

    size = min(_SIZE, 2**10 + 32 * len(labels))
    return Tagger(train_perceptron(epochs(), len(_native.TAGS), size, margin=_MARGIN).weights)


def tag_with_parser(parser: Parser, sentences: Sequence[str]) -> Iterator[list[tuple[str, str]]]:
    for batch in track(list(batched(sentences, 500)), "tagging"):
        for sentence, tags in zip(batch, parser.tag(batch), strict=True):
            yield list(zip(sentence.split(), tags, strict=True))
