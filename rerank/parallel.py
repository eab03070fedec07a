"""Batches and threads. Native code releases the GIL, so threads use every core."""

import os
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import TypeVar

T = TypeVar("T")
R = TypeVar("R")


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
    """The results in the order of `items`, however many threads there are."""
    from concurrent.futures import ThreadPoolExecutor

    with ThreadPoolExecutor(count_jobs(jobs)) as pool:
        return list(pool.map(work, items))
