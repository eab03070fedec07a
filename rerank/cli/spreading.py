"""Running a command's sentences here, or in batches on a cluster."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import TypeAlias, TypeVar

from rerank.cluster import map_processes
from rerank.parallel import batched
from rerank.progress import track
from rerank.system.workers import SENTENCES_A_TASK

T = TypeVar("T")
Work: TypeAlias = Callable[[Iterable[T], int], Iterable[str]]
"""From some sentences, and the number of the first, to their output."""


def spread(work: Work[T], items: Iterable[T], scheduler: str | None) -> Iterable[str]:
    if not scheduler:
        return work(items, 0)
    batches = enumerate(batched(track(items, "sending"), SENTENCES_A_TASK))
    return map_processes(partial(_do_batch, work), batches, 1, scheduler)


def _do_batch(work: Work[T], batch: tuple[int, list[T]]) -> str:
    return "".join(work(batch[1], batch[0] * SENTENCES_A_TASK))
