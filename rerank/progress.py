"""The progress of long jobs. Only a command on a terminal draws bars."""

import logging
import sys
import time
from collections.abc import Iterable, Iterator, Sized
from contextvars import ContextVar
from itertools import chain
from typing import TypeVar

from rerank.errors import log

T = TypeVar("T")

bars_from: ContextVar[float | None] = ContextVar("bars_from", default=None)
"""The time from which this thread draws bars. A short job does not wait for tqdm to load."""


def track(items: Iterable[T], label: str, total: int | None = None) -> Iterable[T]:
    """The same items, counted on a bar if those are drawn."""
    if (start := bars_from.get()) is None or not log.isEnabledFor(logging.INFO):
        return items
    return _counted(iter(items), label, len(items) if isinstance(items, Sized) else total, start)


def _counted(items: Iterator[T], label: str, total: int | None, start: float) -> Iterator[T]:
    for done, item in enumerate(items):
        if time.monotonic() >= start:
            from tqdm import tqdm

            yield from tqdm(chain([item], items), label, total, leave=False, initial=done, unit="")
            return
        yield item


def say(message: str) -> None:
    """On standard error, above any bars."""
    (sys.modules["tqdm"].tqdm.write if "tqdm" in sys.modules else print)(message, file=sys.stderr)
