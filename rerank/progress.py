"""Progress of long jobs. The library only reports it; the command line may draw it."""

from collections.abc import Iterable, Iterator, Sized
from typing import Protocol, TypeVar

T = TypeVar("T")


class Display(Protocol):
    def follow(self, items: Iterable[T], label: str, total: int | None) -> Iterator[T]: ...


displays: list[Display] = []


def track(items: Iterable[T], label: str, total: int | None = None) -> Iterable[T]:
    """The same items, counted on the newest display if there is one."""
    if not displays:
        return items
    return displays[-1].follow(items, label, len(items) if isinstance(items, Sized) else total)
