"""The progress of long jobs. Only a command on a terminal draws bars."""

import logging
import os
import sys
import time
from collections.abc import Iterable, Iterator, Sized
from contextvars import ContextVar
from itertools import chain
from typing import TypeVar

from rerank.errors import log

T = TypeVar("T")

_USUAL_SIZE = {"ncols": 80, "nrows": 24}
"""The size for a terminal that has none, as in many containers, where tqdm would draw nothing."""

bars_from: ContextVar[float | None] = ContextVar("bars_from", default=None)
"""The time from which this thread draws bars. A short job does not wait for tqdm to load."""


def track(items: Iterable[T], label: str, total: int | None = None) -> Iterable[T]:
    """Return the same items, counted on a bar if bars are drawn."""
    start = bars_from.get()
    if start is None or not log.isEnabledFor(logging.INFO):
        return items
    return _counted(iter(items), label, len(items) if isinstance(items, Sized) else total, start)


def _counted(items: Iterator[T], label: str, total: int | None, start: float) -> Iterator[T]:
    for done, item in enumerate(items):
        if time.monotonic() >= start:
            from tqdm import tqdm

            columns, rows = os.get_terminal_size(sys.stderr.fileno())
            size = {} if columns and rows else _USUAL_SIZE
            rest = chain([item], items)
            yield from tqdm(rest, label, total, leave=False, initial=done, unit="", **size)
            return
        yield item


def say(message: str) -> None:
    """Print a message on standard error, above any bars."""
    write = sys.modules["tqdm"].tqdm.write if "tqdm" in sys.modules else print
    write(message, file=sys.stderr)
