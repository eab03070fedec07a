"""Cutting a stream into batches."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from typing import TypeVar

T = TypeVar("T")
R = TypeVar("R")

LISTS_A_BATCH = 200


def batched(items: Iterable[T], size: int) -> Iterator[list[T]]:
    remaining = iter(items)
    while batch := list(islice(remaining, size)):
        yield batch


def batched_to_fault(items: Iterable[T], size: int) -> Iterator[list[T]]:
    """Batch in the same way, but yield the items before a fault in reading, and then raise it."""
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


def map_by_length(
    work: Callable[[list[list[T]]], Iterable[R]], rows: Sequence[list[T]], tokens: int
) -> list[R]:
    """Return the results in the order of `rows`, from batches of at most `tokens` once padded.

    A longer row is a batch of its own.
    """
    results: dict[int, R] = {}
    for batch in batches_by_length([len(row) for row in rows], tokens):
        results.update(zip(batch, work([rows[index] for index in batch]), strict=True))
    return [results[index] for index in range(len(rows))]


def batches_by_length(lengths: Sequence[int], tokens: int) -> Iterator[list[int]]:
    """Yield the indices of each batch's rows, shortest first."""
    batch: list[int] = []
    for index in sorted(range(len(lengths)), key=lengths.__getitem__):
        if batch and (len(batch) + 1) * lengths[index] > tokens:
            yield batch
            batch = []
        batch.append(index)
    if batch:
        yield batch
