"""Batches and threads. Native code releases the GIL, so threads use every core."""

import os
import threading
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import TypeVar

T = TypeVar("T")
R = TypeVar("R")

_helper = threading.local()


def count_jobs(jobs: int | None) -> int:
    """The number of threads to use: `jobs`, or every core that this process may run on."""
    if jobs is not None:
        return max(1, jobs)
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def batched(items: Iterable[T], size: int) -> Iterator[list[T]]:
    remaining = iter(items)
    while batch := list(islice(remaining, size)):
        yield batch


def map_threads(work: Callable[[T], R], items: Iterable[T], jobs: int | None) -> list[R]:
    """The results in the order of `items`, however many threads there are.

    After a failure or Ctrl-C, it does not wait for the others, whose native code stops soon after.
    """
    if count_jobs(jobs) == 1:  # Another thread could not reuse the memory that this one has freed.
        return list(map(work, items))
    from concurrent.futures import ThreadPoolExecutor

    events = (*getattr(_helper, "events", ()), cancelled := threading.Event())
    pool = ThreadPoolExecutor(
        count_jobs(jobs), initializer=setattr, initargs=(_helper, "events", events)
    )
    try:
        return list(pool.map(work, items))
    finally:
        cancelled.set()
        pool.shutdown(wait=False, cancel_futures=True)


def check_cancelled() -> None:
    """Native code calls this, to stop a thread whose result nobody waits for."""
    if any(event.is_set() for event in getattr(_helper, "events", ())):
        raise KeyboardInterrupt
