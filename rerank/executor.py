"""Work in threads, in processes or on a Dask cluster, each behind a `concurrent.futures.Executor`.

Native code releases the GIL, so threads can use every core.
"""

import gc
import logging
import os
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import TYPE_CHECKING, Any, Generic, TypeVar, cast

from rerank.errors import RerankError, log, needs_extra

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

T = TypeVar("T")
R = TypeVar("R")

_SECONDS_TO_CONNECT = 10
_TASKS_AHEAD = 4
"""How many tasks each process is given before the oldest is waited for."""
_MOST_HELD = 16

_this_thread = threading.local()
_held: dict[bytes, object] = {}
_holding = threading.RLock()


@cache
def count_jobs(jobs: int | None) -> int:
    """Return `jobs`, or else the number of cores that this process may use."""
    if jobs is not None:
        return max(1, jobs)
    import loky

    return int(loky.cpu_count())


def in_order(
    executor: "Executor", work: Callable[[T], R], items: Iterable[T], ahead: Callable[[], int]
) -> Iterator[R]:
    """Map as the executor does, but read only so far `ahead`. A fault in reading waits its turn."""
    pending: deque[Future[R]] = deque()
    remaining = iter(items)
    while True:
        try:
            pending.append(executor.submit(work, next(remaining)))
        except StopIteration:
            break
        except Exception:
            yield from (future.result() for future in pending)
            raise
        while pending and (pending[0].done() or len(pending) > ahead()):
            yield pending.popleft().result()
    yield from (future.result() for future in pending)


def map_threads(work: Callable[[T], R], items: Iterable[T], jobs: int | None) -> list[R]:
    """Return the results in the order of `items`, however many threads there are."""
    if count_jobs(jobs) == 1:  # Another thread could not reuse the memory that this one has freed.
        return list(map(work, items))
    with _threads(count_jobs(jobs)) as executor:
        return list(executor.map(work, items))


def stream_threads(work: Callable[[T], R], items: Iterable[T], threads: int) -> Iterator[R]:
    """Yield the results in order, from so many threads beside the one that reads the items."""
    with _threads(threads) as executor:
        yield from in_order(executor, work, items, lambda: 2 * threads)


def overlapped(work: Callable[[T], R], items: Iterable[T], jobs: int | None) -> Iterator[R]:
    """Work on one item at a time, while this thread makes the next."""
    return map(work, items) if count_jobs(jobs) == 1 else stream_threads(work, items, 1)


@contextmanager
def _threads(count: int) -> Iterator["Executor"]:
    """Start threads that a failure or Ctrl-C does not wait for. Their native code soon stops."""
    from concurrent.futures import ThreadPoolExecutor

    cancelled = threading.Event()
    events = (*getattr(_this_thread, "events", ()), cancelled)
    executor = ThreadPoolExecutor(count, "", setattr, (_this_thread, "events", events))
    try:
        yield executor
    finally:
        cancelled.set()
        executor.shutdown(wait=False, cancel_futures=True)


def check_cancelled() -> None:
    """Stop a thread whose result nobody waits for. Native code calls this."""
    if any(event.is_set() for event in getattr(_this_thread, "events", ())):
        raise KeyboardInterrupt


class PerProcess(Generic[T]):
    """A thing that cannot be sent, such as a mapped model, and that each process makes once."""

    def __init__(self, make: Callable[[], T], local: T | None = None) -> None:
        """`local` is the one that this process already has."""
        self._make, self._local, self._key = make, local, os.urandom(16)

    def __getstate__(self) -> dict[str, object]:
        return {**vars(self), "_local": None}

    def get(self) -> T:
        if self._local is not None:
            return self._local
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
    logged: set[str] | None = None,
) -> Iterator[R]:
    """Yield the results in order, from this machine's processes or from those of a `scheduler`.

    `work` must be picklable, and safe to do twice. What it logs is logged here, each message once,
    unless it has been `logged` already.
    """
    if not scheduler and count_jobs(jobs) == 1:
        yield from map(work, items)
        return
    import cloudpickle

    logged = set() if logged is None else logged
    # Tasks travel as bytes, since Dask would search lists and tuples for tasks of its own.
    tasks = (cloudpickle.dumps((work, item)) for item in items)
    with _cluster(scheduler) if scheduler else _processes(count_jobs(jobs)) as (executor, count):
        replies = in_order(executor, _do_task, tasks, lambda: _TASKS_AHEAD * max(count(), 1))
        for result, messages in map(cloudpickle.loads, replies):
            for level, message in messages:
                if message not in logged:
                    logged.add(message)
                    log.log(level, "%s", message)
            yield result


@contextmanager
def _processes(count: int) -> Iterator[tuple["Executor", Callable[[], int]]]:
    import loky

    executor = loky.ProcessPoolExecutor(count)
    try:
        yield executor, lambda: count
    finally:
        executor.shutdown(kill_workers=True)


@contextmanager
def _cluster(address: str) -> Iterator[tuple["Executor", Callable[[], int]]]:
    with _connect(address) as client:
        from concurrent.futures import CancelledError

        from distributed import KilledWorker

        if not client.nthreads():
            log.info("waiting for the cluster to have a worker")
        try:
            yield client.get_executor(pure=False), lambda: sum(client.nthreads().values())
        except KilledWorker:
            raise RerankError("a task killed every worker that tried it; see their logs") from None
        except CancelledError:
            raise RerankError(f"the Dask scheduler at {address} was lost") from None


def check_scheduler(address: str | None) -> None:
    """Refuse a wrong address now, before long work that will need it later."""
    if address:
        _connect(address).close()


def _connect(address: str) -> Any:
    with needs_extra("dask"):
        from distributed import Client

    try:
        return Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError):
        raise RerankError(f"no Dask scheduler answers at {address}") from None


def _do_task(task: bytes) -> bytes:
    """Return the result, with the messages that this thread logged on the way."""
    from logging.handlers import BufferingHandler

    import cloudpickle

    log.setLevel(logging.INFO)
    log.addHandler(handler := BufferingHandler(sys.maxsize))
    usual_threshold = gc.get_threshold()
    gc.set_threshold(100_000)  # Lists are many objects, and have no cycles.
    try:
        work, item = cloudpickle.loads(task)
        result = work(item)
    finally:
        gc.set_threshold(*usual_threshold)
        log.removeHandler(handler)
    records = (record for record in handler.buffer if record.thread == threading.get_ident())
    messages = [(record.levelno, record.getMessage()) for record in records]
    return bytes(cloudpickle.dumps((result, messages)))
