"""Work in other processes: on this machine, or on a Dask cluster that shares its file system."""

import gc
import logging
import os
import pickle
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from itertools import chain, islice
from typing import Any, Generic, TypeAlias, TypeVar, cast

from rerank.errors import RerankError, log, needs_extra
from rerank.parallel import count_jobs

T = TypeVar("T")
R = TypeVar("R")
_Log: TypeAlias = list[tuple[int, str]]

_SECONDS_TO_CONNECT = 10
_AHEAD = 4
"""Tasks given out for each of the cluster's threads, before the oldest is waited for."""
_ROUND = 64
"""Tasks for each of this machine's processes, before all are waited for."""
_MOST_HELD = 16

_held: dict[bytes, object] = {}
_holding = threading.RLock()


class PerProcess(Generic[T]):
    """Something that cannot be sent, such as a mapped model. Each process makes it once."""

    def __init__(self, make: Callable[[], T], own: T | None = None) -> None:
        """`own` is what this process already has."""
        self._make = make
        self._key = os.urandom(16)
        self._own: list[T] | None = [] if own is None else [own]

    def __getstate__(self) -> dict[str, object]:
        return {**vars(self), "_own": None}

    def get(self) -> T:
        if self._own is not None:
            self._own = self._own or [self._make()]
            return self._own[0]
        with _holding:
            _held[self._key] = _held.pop(self._key) if self._key in _held else self._make()
            if len(_held) > _MOST_HELD:
                del _held[next(iter(_held))]
            return cast(T, _held[self._key])


def map_processes(
    work: Callable[[T], R],
    items: Iterable[T],
    jobs: int | None,
    scheduler: str | None = None,
    said: set[str] | None = None,
) -> Iterator[R]:
    """The results in the order of `items`. `work` must be picklable, and safe to do twice.

    What it logs is logged here, each message once, unless it is among those already `said`.
    """
    if not scheduler and count_jobs(jobs) == 1:
        yield from map(work, items)
        return
    said = set() if said is None else said
    done = _on_cluster(work, items, scheduler) if scheduler else _locally(work, items, jobs)
    for result, messages in done:
        for level, message in messages:
            if message not in said:
                said.add(message)
                log.log(level, "%s", message)
        yield result


def _locally(
    work: Callable[[T], R], items: Iterable[T], jobs: int | None
) -> Iterator[tuple[R, _Log]]:
    """In rounds, since joblib would read all the items, however slowly results are taken."""
    from joblib import Parallel, delayed

    remaining, size = iter(items), _ROUND * count_jobs(jobs)
    run = Parallel(count_jobs(jobs), return_as="generator", batch_size=1, max_nbytes=None)
    for first in remaining:
        some = chain([first], islice(remaining, size - 1))
        yield from run(delayed(_recorded)(work, item) for item in some)


def check_scheduler(address: str | None) -> None:
    """Before long work that will need it later."""
    if address:
        _connect(address).close()


def _connect(address: str) -> Any:
    with needs_extra("dask"):
        from distributed import Client

    try:
        return Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError):
        raise RerankError(f"no Dask scheduler answers at {address}") from None


def _on_cluster(
    work: Callable[[T], R], items: Iterable[T], scheduler: str
) -> Iterator[tuple[R, _Log]]:
    pending: deque[Any] = deque()

    def oldest() -> tuple[R, _Log]:
        try:
            return cast(tuple[R, _Log], pickle.loads(pending.popleft().result()))
        except KilledWorker:
            raise RerankError("a task killed every worker that tried it; see their logs") from None
        except CancelledError:
            raise RerankError(f"the Dask scheduler at {scheduler} was lost") from None

    with _connect(scheduler) as client:
        import cloudpickle
        from distributed import KilledWorker

        if not client.nthreads():
            log.info("waiting for the cluster to have a worker")
        for item in items:
            # As bytes, since Dask would search lists and tuples for tasks.
            pending.append(client.submit(_do_task, cloudpickle.dumps((work, item)), pure=False))
            while len(pending) > _AHEAD * max(1, sum(client.nthreads().values())):
                yield oldest()
        while pending:
            yield oldest()


class _Messages(logging.Handler):
    """What one thread logs, for the user to see."""

    def __init__(self) -> None:
        super().__init__()
        self._thread = threading.get_ident()
        self.found: _Log = []

    def emit(self, record: logging.LogRecord) -> None:
        if record.thread == self._thread:
            self.found.append((record.levelno, record.getMessage()))


def _do_task(task: bytes) -> bytes:
    import cloudpickle

    return bytes(cloudpickle.dumps(_recorded(*pickle.loads(task))))


def _recorded(work: Callable[[T], R], item: T) -> tuple[R, _Log]:
    log.setLevel(logging.INFO)
    log.addHandler(messages := _Messages())
    usual = gc.get_threshold()
    gc.set_threshold(100_000)  # Lists are many objects, and have no cycles.
    try:
        return work(item), messages.found
    finally:
        gc.set_threshold(*usual)
        log.removeHandler(messages)
