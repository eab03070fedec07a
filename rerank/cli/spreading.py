"""Running a command's sentences here, or in batches in other processes."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain, islice
from typing import TypeAlias, TypeVar

from rerank.cluster import map_processes
from rerank.parallel import batched, count_jobs
from rerank.progress import track
from rerank.system.workers import SENTENCES_A_TASK

T = TypeVar("T")
Work: TypeAlias = Callable[[Iterable[T], int], Iterable[str]]
"""From some sentences, and the number of the first, to their output."""

_WORTH_PROCESSES = 10 * SENTENCES_A_TASK
_MOST_PROCESSES = 6
"""More would only wait for this one, which reads for them all."""


def spread(
    work: Work[T], items: Iterable[T], scheduler: str | None, jobs: int | None = 1
) -> Iterator[str]:
    """Without a cluster, other processes are started only once the input has proved long."""
    remaining, first = iter(items), 0
    processes = min(count_jobs(jobs), _MOST_PROCESSES)
    if not scheduler:
        first = _WORTH_PROCESSES
        yield from work(remaining if processes == 1 else islice(remaining, first), 0)
        if not (following := list(islice(remaining, 1))):
            return
        remaining = chain(following, remaining)
    batches = enumerate(batched(remaining, SENTENCES_A_TASK))
    done = map_processes(partial(_do_batch, work, first), batches, processes, scheduler)
    yield from track(done, f"batches of {SENTENCES_A_TASK:,}")


def _do_batch(work: Work[T], first: int, batch: tuple[int, list[T]]) -> str:
    return "".join(work(batch[1], first + batch[0] * SENTENCES_A_TASK))
