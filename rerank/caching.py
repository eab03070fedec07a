"""Doing costly work once, and only if it is needed."""

import functools
from collections import OrderedDict
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, Generic, TypeVar

T = TypeVar("T")

# An entry costs this much beyond its text, so that short texts are not nearly free.
_OVERHEAD = 32


if TYPE_CHECKING:
    from functools import cached_property as cached_property
else:

    class cached_property(functools.cached_property):
        """A cached property without the lock that Python 3.11 shares between all instances."""

        def __get__(self, instance, owner=None):
            if instance is None:
                return self
            value = instance.__dict__[self.attrname] = self.func(instance)
            return value


class Lazy(Sequence[T]):
    """A list that is made only if somebody looks at it."""

    __slots__ = ("_arguments", "_items", "_make")

    def __init__(self, make: Callable[..., list[T]], *arguments: object) -> None:
        self._make, self._arguments = make, arguments
        self._items: list[T] | None = None

    def _list(self) -> list[T]:
        if self._items is None:
            self._items = self._make(*self._arguments)
        return self._items

    def __len__(self) -> int:
        return len(self._list())

    def __getitem__(self, index: Any) -> Any:
        return self._list()[index]

    def __iter__(self) -> Iterator[T]:
        return iter(self._list())

    def __eq__(self, other: object) -> bool:
        return self._list() == other

    __hash__ = None  # type: ignore[assignment]

    def __repr__(self) -> str:
        return repr(self._list())

    def __reduce__(self) -> tuple[type, tuple[list[T]]]:
        return list, (self._list(),)


class TextCache(Generic[T]):
    """A cache of what `compute` gave for the most recently used texts, up to `characters` in all.

    `compute` gets distinct texts and gives a result for each, in order. Results are shared between
    calls, so they should be immutable. Threads need a lock around it.
    """

    def __init__(self, compute: Callable[[list[str]], Iterable[T]], characters: int) -> None:
        self._compute = compute
        self._free_characters = characters
        self._results = OrderedDict[str, T]()

    def __call__(self, texts: Sequence[str]) -> list[T]:
        if new := [text for text in dict.fromkeys(texts) if text not in self._results]:
            self._results.update(dict(zip(new, self._compute(new), strict=True)))
            self._free_characters -= sum(len(text) + _OVERHEAD for text in new)
        results = [self._results[text] for text in texts]
        for text in texts:
            self._results.move_to_end(text)
        while self._free_characters < 0:
            oldest, _ = self._results.popitem(last=False)
            self._free_characters += len(oldest) + _OVERHEAD
        return results
