"""Cutting more lists than a method needs down to a sample, as they are read."""

import heapq
from collections.abc import Iterable
from random import Random

from rerank.errors import log
from rerank.nbest import NBest

_FIRST_CHARACTERS, _OVERHEAD = 10_000_000, 100
"""These are the size of `first_lists`, and what a list or a hypothesis counts beside its text."""


def sample_lists(lists: Iterable[NBest], most: int, seed: int) -> list[NBest]:
    """Draw whole lists evenly, and keep their order, with at most so many hypotheses in all."""
    random = Random(seed)
    kept: list[tuple[float, int, NBest]] = []
    size, seen, cutoff = 0, 0, 0.0
    for seen, nbest in enumerate(lists, 1):
        if (priority := random.random()) < cutoff:
            continue
        heapq.heappush(kept, (priority, seen, nbest))
        size += len(nbest.columns)
        while size > most:
            cutoff, _, dropped = heapq.heappop(kept)
            size -= len(dropped.columns)
    if len(kept) < seen:
        sizes = f"{len(kept):,} of the {seen:,}"
        log.warning("learning from a sample of %s lists; --most-hypotheses changes that", sizes)
    return [nbest for _, _, nbest in sorted(kept, key=lambda entry: entry[1])]


def first_lists(lists: Iterable[NBest], least: int = 0) -> list[NBest]:
    """Take a sample of bounded size from the start, or `least` lists. No more than that is read."""
    sample, size = [], 0
    for nbest in lists:
        sample.append(nbest)
        texts = nbest.columns.texts
        size += sum(map(len, texts)) + _OVERHEAD * (1 + len(texts))
        if size >= _FIRST_CHARACTERS and len(sample) >= least:
            break
    return sample
