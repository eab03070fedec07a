"""Word classes, and language models over them."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rerank import _native
from rerank.errors import InputError
from rerank.lm.kneser_ney import encode, estimate
from rerank.lm.ngram import LanguageModel
from rerank.text.files.binary_models import BinaryModel

CLASSES = 200
_MAX_CLASSES = 4_096
_ORDER = 9


class WordClasses(BinaryModel[_native.WordClasses]):
    """A class number for every word.

    A word that is not listed takes the commonest class of those with its shape and ending.
    """

    _opener = _native.WordClasses

    @classmethod
    def induce(cls, sentences: Iterable[str], count: int = CLASSES) -> "WordClasses":
        """Cluster the 60,000 most frequent words by exchange (Kneser and Ney 1993)."""
        return cls(encode(sentences).induce_classes(_check_count(count)))

    @classmethod
    def from_tags(cls, tags: Mapping[str, str]) -> "WordClasses":
        """Make a class for each tag, numbered in alphabetical order."""
        numbers = {tag: number for number, tag in enumerate(sorted(set(tags.values())))}
        _check_count(len(numbers))
        return cls(_native.WordClasses.compile([(w, numbers[tag]) for w, tag in tags.items()]))

    def __getitem__(self, word: str) -> int:
        return self._native.class_of(word)


class ClassModel(NamedTuple):
    """A language model whose words are the decimal numbers of classes."""

    classes: WordClasses
    model: LanguageModel

    def score(self, texts: Sequence[str]) -> NDArray[np.float64]:
        """Return the natural log probability of each sentence's sequence of classes."""
        return self.model.score(
            [" ".join(str(self.classes[word]) for word in text.split()) for text in texts]
        )


def train_class_model(sentences: Iterable[str], classes: WordClasses) -> ClassModel:
    """Train a 9-gram model of the sentences' classes."""
    return estimate_class_model(encode(sentences), classes)


def estimate_class_model(
    text: _native.EncodedText, classes: WordClasses, memory: int | None = None
) -> ClassModel:
    # Nearly every long n-gram is rare, and keeping them would make this the largest model.
    prune = (0, 0, 1, 2, 4)
    return ClassModel(classes, estimate(text.as_classes(classes._native), _ORDER, prune, memory))


def _check_count(count: int) -> int:
    if not 1 <= count <= _MAX_CLASSES:
        raise InputError(f"there must be from 1 to {_MAX_CLASSES:,} classes, not {count:,}")
    return count
