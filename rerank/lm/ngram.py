"""Back-off n-gram models: loading, querying and saving."""

import mmap
import os
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from rerank import _native
from rerank.errors import ModelError, located
from rerank.text.inputs import PathLike, Readable, TextFile, map_file, open_binary
from rerank.text.kinds import Kind
from rerank.text.outputs import open_output, replacing

_MAGIC = b"rerankLM"


class LanguageModel:
    """An n-gram model of any order up to 64. Safe to share between threads.

    Get one from `LanguageModel.load` or `train_language_model`.
    """

    def __init__(self, image: mmap.mmap | NDArray[np.uint8]) -> None:
        self._image = image
        self._native = _native.NgramModel(image)

    @classmethod
    def load(cls, file: Readable) -> "LanguageModel":
        """Map a binary model, or read an ARPA file, which may be compressed."""
        if not isinstance(file, TextFile) and is_binary_model(file):
            return cls.map(file)
        file = TextFile.of(file)
        file.expect("a language model, in ARPA or rerank's binary form", Kind.ARPA)
        reader = _native.ArpaReader()
        for block in file.blocks():
            with located(file.name):
                reader.feed(block)
        with located(file.name):
            return cls(reader.finish())

    @classmethod
    def map(cls, path: PathLike) -> "LanguageModel":
        """Use a binary model in place, after checking that it is whole."""
        image = map_file(path)
        with located(path, ModelError):
            return cls(image)

    @property
    def order(self) -> int:
        return len(self.counts)

    @property
    def counts(self) -> list[int]:
        """The number of n-grams of each order."""
        return self._native.counts

    def __contains__(self, word: str) -> bool:
        return self._native.knows(word)

    def score(
        self, texts: Sequence[str], *, start: bool = True, end: bool = True
    ) -> NDArray[np.float64]:
        """The natural log probability of each tokenised text.

        With `start` it begins a sentence, and with `end` the sentence's end is scored too. The
        tokens `<s>`, `</s>` and `<unk>` are words like any other.
        """
        return self._native.score(texts, start, end)

    def to_bytes(self) -> memoryview:
        """The binary form."""
        return memoryview(self._image)  # type: ignore[arg-type, unused-ignore]

    def save(self, path: PathLike) -> None:
        """Write the binary form."""
        with replacing(path) as stream:
            stream.write(self.to_bytes())

    def save_arpa(self, path: PathLike) -> None:
        with open_output(path) as stream:
            self._native.write_arpa(stream.write)


def is_binary_model(path: PathLike) -> bool:
    if os.fspath(path) == "-" or not Path(path).is_file():
        return False  # A pipe would lose the bytes that are looked at.
    with open_binary(path) as stream:
        return stream.read(len(_MAGIC)) == _MAGIC
