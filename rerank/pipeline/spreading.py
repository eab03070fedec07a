"""Doing a pipeline's work here, or in batches in other processes."""

import time
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain, islice
from typing import TypeAlias, TypeVar

from rerank.cluster import map_processes
from rerank.parallel import count_jobs

T = TypeVar("T")
R = TypeVar("R")
Work: TypeAlias = Callable[[Iterable[T], int], Iterable[R]]
"""From some items, and the number of those before them, to a result for each."""

_A_TASK = 5000
"""Hypotheses. An item counts as at least ten."""
_WORTH_PROCESSES = 1.0
"""Seconds of work here, about what other processes take to start."""
_LEAST_TASKS = 6
_MOST_PROCESSES = 6
"""More would only wait for this one, which reads for them all."""


def spread(
    work: Work[T, R],
    items: Iterable[T],
    size: Callable[[T], int],
    jobs: int | None,
    scheduler: str | None,
    said: set[str],
) -> Iterator[R]:
    """Lazily, and in order. Other processes are started only once the job has proved long."""
    processes = min(count_jobs(jobs), _MOST_PROCESSES)
    if processes == 1 and not scheduler:
        yield from work(items, 0)
        return
    tasks, spent = _tasks(items, size), 0.0
    if not scheduler:
        for task in tasks:
            started = time.perf_counter()
            results = _do(work, task)
            spent += time.perf_counter() - started
            yield from results
            if spent >= _WORTH_PROCESSES:
                break
        ahead = list(islice(tasks, _LEAST_TASKS))
        processes = processes if len(ahead) == _LEAST_TASKS else 1
        tasks = chain(ahead, tasks)
    for results in map_processes(partial(_do, work), tasks, processes, scheduler, said):
        yield from results


def _tasks(items: Iterable[T], size: Callable[[T], int]) -> Iterator[tuple[list[T], int]]:
    some: list[T] = []
    first = held = 0
    for item in items:
        some.append(item)
        if (held := held + max(size(item), 10)) >= _A_TASK:
            yield some, first
            some, first, held = [], first + len(some), 0
    if some:
        yield some, first


def _do(work: Work[T, R], task: tuple[list[T], int]) -> list[R]:
    return list(work(*task))
