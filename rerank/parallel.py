"""Batches and threads. Native code releases the GIL, so threads use every core."""

import math
import os
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from itertools import islice
from pathlib import Path, PurePosixPath
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

T = TypeVar("T")
R = TypeVar("R")

_ROOT = Path("/")
_QUOTA_FILES = (["{}/cpu.max"], ["cpu/{}/cpu.cfs_quota_us", "cpu/{}/cpu.cfs_period_us"])
"""Of the second version of control groups, and of the first."""

_helper = threading.local()


def count_jobs(jobs: int | None) -> int:
    """The number of threads to use: `jobs`, or every core that this process may use."""
    if jobs is not None:
        return max(1, jobs)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return max(1, math.ceil(min(cores or 1, _cpu_quota(_ROOT))))


@cache
def _cpu_quota(root: Path) -> float:
    """The cores' worth of time that Linux's control groups allow, as in a container."""
    groups, quotas = {"/"}, [math.inf]
    with suppress(OSError, ValueError):
        lines = (root / "proc/self/cgroup").read_text("utf-8").splitlines()
        for _, controllers, group in (line.split(":", 2) for line in lines):
            if not controllers or "cpu" in controllers.split(","):
                groups |= {group, *map(str, PurePosixPath(group).parents)}
    for group in groups:
        for files in _QUOTA_FILES:
            with suppress(OSError, ValueError):  # With no limit, the quota is "max" or -1.
                paths = (
                    root / "sys/fs/cgroup" / name.format(group.strip("/") or ".") for name in files
                )
                quota, period = map(
                    int, " ".join(path.read_text("utf-8") for path in paths).split()
                )
                quotas += [quota / period] if quota > 0 else []
    return min(quotas)


def batched(items: Iterable[T], size: int) -> Iterator[list[T]]:
    remaining = iter(items)
    while batch := list(islice(remaining, size)):
        yield batch


def batched_to_fault(items: Iterable[T], size: int) -> Iterator[list[T]]:
    """The same, but the items before a fault in reading are given before it is raised."""
    remaining = iter(items)
    while True:
        batch: list[T] = []
        try:
            batch.extend(islice(remaining, size))
        except Exception:
            yield from filter(None, [batch])
            raise
        if not batch:
            return
        yield batch


def map_threads(work: Callable[[T], R], items: Iterable[T], jobs: int | None) -> list[R]:
    """The results in the order of `items`, however many threads there are.

    After a failure or Ctrl-C, it does not wait for the others, whose native code stops soon after.
    """
    if count_jobs(jobs) == 1:  # Another thread could not reuse the memory that this one has freed.
        return list(map(work, items))
    with _threads(count_jobs(jobs)) as pool:
        return list(pool.map(work, items))


def stream_threads(work: Callable[[T], R], items: Iterable[T], threads: int) -> Iterator[R]:
    """As `map_threads`, but it reads only a little ahead. A fault in reading comes in its turn."""
    return map(work, items) if threads == 1 else _stream(work, iter(items), threads)


def overlapped(work: Callable[[T], R], items: Iterable[T], jobs: int | None) -> Iterator[R]:
    """One item at a time and in order, while this thread makes the next."""
    return map(work, items) if count_jobs(jobs) == 1 else _stream(work, iter(items), 1)


def _stream(work: Callable[[T], R], remaining: Iterator[T], threads: int) -> Iterator[R]:
    pending: deque[Future[R]] = deque()
    with _threads(threads) as pool:
        while True:
            try:
                pending.append(pool.submit(work, next(remaining)))
            except StopIteration:
                break
            except Exception:
                yield from (future.result() for future in pending)
                raise
            while pending and (len(pending) > 2 * threads or pending[0].done()):
                yield pending.popleft().result()
        yield from (future.result() for future in pending)


@contextmanager
def _threads(count: int) -> Iterator["Executor"]:
    from concurrent.futures import ThreadPoolExecutor

    events = (*getattr(_helper, "events", ()), cancelled := threading.Event())
    pool = ThreadPoolExecutor(count, initializer=setattr, initargs=(_helper, "events", events))
    try:
        yield pool
    finally:
        cancelled.set()
        pool.shutdown(wait=False, cancel_futures=True)


def check_cancelled() -> None:
    """Native code calls this, to stop a thread whose result nobody waits for."""
    if any(event.is_set() for event in getattr(_helper, "events", ())):
        raise KeyboardInterrupt
