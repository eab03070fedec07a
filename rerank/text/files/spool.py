"""This module puts a stream aside on disk, to look at all of it before it is used."""

import marshal
import tempfile
import weakref
from collections.abc import Iterable, Iterator
from itertools import chain, pairwise
from typing import Any, Generic, TypeVar

from rerank.batching import batched

T = TypeVar("T")


class Spool(Generic[T]):
    """A spool keeps strings, numbers and plain tuples or lists, to be read any number of times."""

    def __init__(self, items: Iterable[T], batch: int = 200) -> None:
        self._file = tempfile.SpooledTemporaryFile(2**22)  # noqa: SIM115 (It goes with the spool.)
        weakref.finalize(self, self._file.close)
        self._offsets = [0]
        values: Any
        for values in batched(items, batch):
            self._offsets.append(self._offsets[-1] + self._file.write(marshal.dumps(values)))

    def __iter__(self) -> Iterator[T]:
        return chain.from_iterable(map(self._read, pairwise(self._offsets)))

    def _read(self, span: tuple[int, int]) -> Any:
        self._file.seek(span[0])
        return marshal.loads(self._file.read(span[1] - span[0]))
