"""Phrase tables: loading, looking up and saving."""

import mmap

import numpy as np
from numpy.typing import NDArray

from rerank import _native
from rerank.errors import ModelError, located
from rerank.text.inputs import PathLike, Readable, TextFile, map_file


class PhraseTable:
    """Source phrases, each with its possible corrections and their scores."""

    def __init__(self, image: mmap.mmap | NDArray[np.uint8]) -> None:
        self._image = image
        self._native = _native.PhraseTable(image)

    @classmethod
    def map(cls, path: PathLike) -> "PhraseTable":
        """Use a binary table in place, after checking that it is whole."""
        image = map_file(path)
        with located(path, ModelError):
            return cls(image)

    @classmethod
    def from_moses(cls, file: Readable, *, scores: int = 4) -> "PhraseTable":
        """Read a Moses text table with this many probabilities for each pair."""
        file = TextFile.of(file)
        reader = _native.MosesTableReader(scores)
        for block in file.blocks():
            with located(file.name):
                reader.feed(block)
        with located(file.name):
            return cls(reader.finish())

    def __len__(self) -> int:
        """The number of phrase pairs."""
        return self._native.size

    def options(self, source: str) -> dict[str, list[float]]:
        """The natural logs of the scores of each target phrase."""
        return dict(self._native.look_up(source))

    def to_bytes(self) -> memoryview:
        """The binary form."""
        return memoryview(self._image)  # type: ignore[arg-type, unused-ignore]
