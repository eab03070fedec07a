"""Work in other processes: on this machine, or on a Dask cluster that shares its file system."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeVar

from rerank.errors import RerankError, needs_extra
from rerank.parallel import count_jobs

T = TypeVar("T")
R = TypeVar("R")

_SECONDS_TO_CONNECT = 10
_AHEAD = 4
"""Tasks given out for each of the cluster's threads, before the oldest is waited for."""


def map_processes(
    work: Callable[[T], R], items: Iterable[T], jobs: int | None, scheduler: str | None = None
) -> Iterator[R]:
    """The results in the order of `items`. `work` must be picklable, and safe to do twice."""
    if scheduler:
        return _on_cluster(work, items, scheduler)
    if count_jobs(jobs) == 1:
        return map(work, items)
    from joblib import Parallel, delayed

    results: Iterator[R] = Parallel(count_jobs(jobs), return_as="generator", batch_size=1)(
        map(delayed(work), items)
    )
    return results


def _on_cluster(work: Callable[[T], R], items: Iterable[T], scheduler: str) -> Iterator[R]:
    with needs_extra("dask"):
        from distributed import Client, KilledWorker

    try:
        client = Client(scheduler, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError):
        raise RerankError(f"no Dask scheduler answers at {scheduler}") from None
    with client:
        pending: deque[Any] = deque()
        try:
            for item in items:
                pending.append(client.submit(work, item, pure=False))
                while len(pending) > _AHEAD * max(1, sum(client.nthreads().values())):
                    yield pending.popleft().result()
            while pending:
                yield pending.popleft().result()
        except KilledWorker:
            raise RerankError("a task killed every worker that tried it; see their logs") from None
