"""Progress bars on a terminal, for jobs that last."""

import logging
import sys
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, TypeVar

from rerank import progress

if TYPE_CHECKING:
    from rich.progress import Progress

T = TypeVar("T")

_PATIENCE = 1.0
"""A job that is over within so many seconds draws nothing, and does not wait for rich to load."""


class Bars:
    def __init__(self, logger: logging.Logger) -> None:
        self._logger = logger
        self._started = time.monotonic()
        self._shown: Progress | None = None

    def follow(self, items: Iterable[T], label: str, total: int | None) -> Iterator[T]:
        wanted = threading.current_thread() is threading.main_thread()
        wanted &= self._logger.isEnabledFor(logging.INFO)
        task = None
        try:
            for done, item in enumerate(items):
                if wanted and task is None and time.monotonic() > self._started + _PATIENCE:
                    task = self._open().add_task(label, total=total)
                if self._shown and task is not None:
                    self._shown.update(task, completed=done)
                yield item
        finally:
            if self._shown and task is not None:
                self._shown.remove_task(task)
                if not self._shown.tasks:
                    self.close()

    def _open(self) -> "Progress":
        from rich import progress as rich
        from rich.console import Console

        if self._shown is None:
            columns = (rich.BarColumn(), rich.MofNCompleteColumn(), rich.TimeElapsedColumn())
            console = Console(stderr=True)
            self._shown = rich.Progress(
                "{task.description}",
                *columns,
                console=console,
                transient=True,
                redirect_stdout=False,
            )
            self._shown.start()
        return self._shown

    def close(self) -> None:
        if self._shown:
            self._shown.stop()
        self._shown = None


@contextmanager
def showing_bars(logger: logging.Logger) -> Iterator[None]:
    """If standard error is a terminal, and `logger` shows progress."""
    if not sys.stderr.isatty():
        yield
        return
    progress.displays.append(bars := Bars(logger))
    try:
        yield
    finally:
        progress.displays.remove(bars)
        bars.close()
