"""Doing a pipeline's work here, or in batches in other threads or processes."""

import time
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain, islice
from typing import NamedTuple, TypeAlias, TypeVar

from rerank.cluster import map_processes
from rerank.parallel import count_jobs, stream_threads

T = TypeVar("T")
R = TypeVar("R")
Work: TypeAlias = Callable[[Iterable[T], int], Iterable[R]]
"""From some items, and the number of those before them, to a result for each."""

_A_TASK = 4000
"""Hypotheses. An item counts as at least ten."""
_WORTH_PROCESSES = 1.0
"""Seconds of work here, about what other processes take to start."""
_LEAST_TASKS = 6
MOST_THREADS = 3
"""More would only wait for Python's lock."""
_MOST_PROCESSES = 6
"""More would only wait for this one, which reads for them all."""


class Workers(NamedTuple):
    """The most of each that may share a job. None is as many as there are cores."""

    threads: int | None = 1
    processes: int | None = 1
    scheduler: str | None = None


def spread(
    work: Work[T, R], items: Iterable[T], size: Callable[[T], int], workers: Workers, said: set[str]
) -> Iterator[R]:
    """Lazily, and in order. Processes are started only for a job that has proved long."""
    threads = min(count_jobs(workers.threads), MOST_THREADS)
    processes = min(count_jobs(workers.processes), _MOST_PROCESSES)
    if threads == processes == 1 and not workers.scheduler:
        yield from work(items, 0)
        return
    tasks, do = _tasks(items, size), partial(_do, work)
    if not workers.scheduler:
        early = _for_a_while(tasks, threads * _WORTH_PROCESSES) if processes > 1 else tasks
        for results in chain(map(do, islice(early, 1)), stream_threads(do, early, threads)):
            yield from results  # The first task has loaded the models, before threads could race.
        ahead = list(islice(tasks, _LEAST_TASKS))
        processes = processes if len(ahead) == _LEAST_TASKS else 1
        tasks = chain(ahead, tasks)
    for results in map_processes(do, tasks, processes, workers.scheduler, said):
        yield from results


def _for_a_while(tasks: Iterator[T], seconds: float) -> Iterator[T]:
    started = time.process_time()  # A slow writer of the input is no reason for more workers.
    for task in tasks:
        yield task
        if time.process_time() - started >= seconds:
            return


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
