"""This module reads several files side by side."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, count, islice, zip_longest
from typing import Any, TypeAlias

from rerank.errors import InputError

_Files: TypeAlias = Sequence[tuple[str, Iterable[Any]]]
_ENDED = object()


class LengthMismatch(InputError):
    """Files that should have the same number of sentences do not."""


def in_lockstep(files: _Files) -> Iterator[tuple[Any, ...]]:
    """Zip named files of sentences, and refuse differing lengths.

    Blank lines at the end of a file are sentences only as far as every other file has lines too.
    Items are strings, or have an `is_blank` property.
    """
    streams = [iter(items) for _, items in files]
    for done, row in enumerate(zip_longest(*streams, fillvalue=_ENDED)):
        if _ENDED in row:
            pairs = zip(row, streams, strict=True)
            rests = [() if item is _ENDED else chain([item], stream) for item, stream in pairs]
            _check_lengths(files, done, rests)
            return
        yield row


def batches_in_lockstep(files: _Files, size: int) -> Iterator[list[list[Any]]]:
    """Do the same, but yield up to `size` items of each file at a time, which is far quicker."""
    streams = [iter(items) for _, items in files]
    for done in count(0, size):
        columns = [list(islice(stream, size)) for stream in streams]
        if shortest := min(map(len, columns)):
            yield [column[:shortest] for column in columns]
        if shortest < size:
            rests = [*map(chain, (column[shortest:] for column in columns), streams)]
            _check_lengths(files, done + shortest, rests)
            return


def _check_lengths(files: _Files, done: int, rests: Iterable[Iterable[Any]]) -> None:
    lengths = [done + _length(rest) for rest in rests]
    for (name, _), length in zip(files, lengths, strict=True):
        if length != lengths[0]:
            raise LengthMismatch(
                f"{files[0][0]} has {_sentences(lengths[0])}, but {name} has {length:,};"
                " they must match one for one"
            )


def _length(items: Iterable[Any]) -> int:
    """Return the number of items, less any blank ones at the end."""
    blanks = (not item.strip() if isinstance(item, str) else item.is_blank for item in items)
    return max((number for number, blank in enumerate(blanks, 1) if not blank), default=0)


def _sentences(count: int) -> str:
    return "1 sentence" if count == 1 else f"{count:,} sentences"
