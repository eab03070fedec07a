"""This module reads several files side by side."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, zip_longest
from typing import Any

from rerank.errors import InputError

_ENDED = object()


class LengthMismatch(InputError):
    """Files that should have the same number of sentences do not."""


def in_lockstep(files: Sequence[tuple[str, Iterable[Any]]]) -> Iterator[tuple[Any, ...]]:
    """Zip named files of sentences, and refuse differing lengths.

    Blank lines at the end of a file are sentences only as far as every other file has lines too.
    Items are strings, or have an `is_blank` property.
    """
    streams = [iter(items) for _, items in files]
    for done, row in enumerate(zip_longest(*streams, fillvalue=_ENDED)):
        if _ENDED not in row:
            yield row
            continue
        lengths = [
            done if item is _ENDED else done + _length(chain([item], stream))
            for item, stream in zip(row, streams, strict=True)
        ]
        for (name, _), length in zip(files, lengths, strict=True):
            if length != lengths[0]:
                raise LengthMismatch(
                    f"{files[0][0]} has {_sentences(lengths[0])}, but {name} has {length:,};"
                    " they must match one for one"
                )
        return


def _length(items: Iterable[Any]) -> int:
    """Return the number of items, less any blank ones at the end."""
    blanks = (not item if isinstance(item, str) else item.is_blank for item in items)
    return max((number for number, blank in enumerate(blanks, 1) if not blank), default=0)


def _sentences(count: int) -> str:
    return "1 sentence" if count == 1 else f"{count:,} sentences"
