"""The extension uses binary models in place, in memory or from a mapped file."""

import mmap
import os
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any, Generic, Self, TypeAlias, TypeVar

from rerank.errors import ModelError, located
from rerank.text.files.inputs import PathLike, TextFile, map_file, open_binary

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

Image: TypeAlias = "mmap.mmap | NDArray[np.uint8]"
N = TypeVar("N")


class BinaryModel(Generic[N]):
    _opener: Callable[[Image], N]
    """This is the extension's class that uses the image."""

    def __init__(self, image: Image) -> None:
        self._image, self._native = image, self._opener(image)

    @classmethod
    def map(cls, path: PathLike) -> Self:
        """Use a binary file in place, after checking that it is whole."""
        image = map_file(path)
        with located(path, ModelError):
            return cls(image)

    @classmethod
    def _read(cls, file: TextFile, reader: Any) -> Self:
        """Read a model's text form through one of the extension's readers."""
        for block in file.blocks():
            with located(file.name):
                reader.feed(block)
        with located(file.name):
            return cls(reader.finish())

    def to_bytes(self) -> memoryview:
        """Return the binary form."""
        return memoryview(self._image)  # type: ignore[arg-type, unused-ignore]


def has_magic(path: PathLike, magic: bytes) -> bool:
    """Tell whether this is a regular file that starts with these bytes."""
    if os.fspath(path) == "-" or not Path(path).is_file():
        return False  # A pipe would lose the bytes that are looked at.
    with open_binary(path) as stream:
        return stream.read(len(magic)) == magic
