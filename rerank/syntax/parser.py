"""Every parser has this interface, and shares its batching and caching."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from sys import intern
from threading import Lock
from typing import TypeVar

from rerank.batching import map_by_length
from rerank.caching import TextCache
from rerank.syntax.parse import Parse, Word, make_parse

T = TypeVar("T")

_BATCH_TOKENS = 2000
_CACHED_CHARACTERS = 4_000_000


class Parser(ABC):
    """A parser analyses each string as one sentence, on exactly its tokens.

    Threads may share one.
    """

    def __init__(self, name: str) -> None:
        self.name = name
        """From this spec, `load_parser` gives the same parser again."""
        self._parses = TextCache(self._parse_new, _CACHED_CHARACTERS)
        self._tags = TextCache(self._tag_new, _CACHED_CHARACTERS)
        self._lock = Lock()

    def parse(self, sentences: Sequence[str]) -> list[Parse]:
        """Parse sentences. Give many at once, since a call costs as much as dozens of words."""
        with self._lock:
            return self._parses(sentences)

    def tag(self, phrases: Sequence[str]) -> list[Sequence[str]]:
        """Return only the `tags` of each phrase's parse, which costs less."""
        with self._lock:
            return self._tags(phrases)

    @abstractmethod
    def _parse_batch(self, sentences: list[list[str]]) -> Iterable[Sequence[Word]]:
        """Parse the sentences, none of which is empty."""

    @abstractmethod
    def _tag_batch(self, phrases: list[list[str]]) -> Iterable[Iterable[str]]:
        """Tag the phrases, none of which is empty."""

    def _parse_new(self, sentences: list[str]) -> Iterator[Parse]:
        return _map_batches(
            lambda batch: map(make_parse, self._parse_batch(batch)), sentences, make_parse(())
        )

    def _tag_new(self, phrases: list[str]) -> Iterator[Sequence[str]]:
        return _map_batches(
            lambda batch: (tuple(map(intern, tags)) for tags in self._tag_batch(batch)), phrases, ()
        )


def _map_batches(
    work: Callable[[list[list[str]]], Iterable[T]], texts: list[str], empty: T
) -> Iterator[T]:
    rows = [text.split() for text in texts]
    results = iter(map_by_length(work, [row for row in rows if row], _BATCH_TOKENS))
    return (next(results) if row else empty for row in rows)
