"""This module pairs the entries of two files by their ids."""

import re
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import TypeAlias, TypeVar

from rerank.errors import InputError

T = TypeVar("T")
Id: TypeAlias = str | int | None
Source: TypeAlias = tuple[str, Id]

_REMEDY = "give both the same ids, or take them out of one to pair by order"
_NUMBER = re.compile(r"(\d{1,100})(?:\.0)?")


def id_key(id: Id) -> Id:
    """Return one spelling of an id, since a table writes 7 as "7", "007" or "7.0"."""
    number = _NUMBER.fullmatch(id) if isinstance(id, str) else None
    return int(number[1]) if number else id


def pair_by_id(
    sources: Iterable[Source],
    entries: Iterable[T],
    id_of: Callable[[T], Id],
    names: tuple[str, str],
    *,
    may_lack: bool = False,
) -> Iterator[tuple[Source, T | None]]:
    """Yield each source with the entry that has its id, or with `may_lack` perhaps with None.

    Entries are held only while they are out of order. An id that repeats is paired in order.
    """
    ours, theirs = names
    remaining, waiting = iter(entries), dict[Id, deque[T]]()
    for source in sources:
        key = id_key(source[1])
        while key not in waiting and (entry := next(remaining, None)) is not None:
            waiting.setdefault(id_key(id_of(entry)), deque()).append(entry)
        if key in waiting:
            yield source, waiting[key].popleft()
            if not waiting[key]:
                del waiting[key]
        elif may_lack or (key is None and not source[0].strip()):
            yield source, None
        else:
            example = f", but has {next(reversed(waiting))!r:.60}" if waiting else ""
            raise InputError(
                f"{theirs} lacks the id {source[1]!r:.60} of {ours}{example}; {_REMEDY}"
            )
    for entry in [*(held[0] for held in waiting.values()), next(remaining, None)]:
        if entry is not None:
            raise InputError(
                f"{theirs} has the id {id_of(entry)!r:.60}, which {ours} lacks or has less often;"
                f" {_REMEDY}"
            )
