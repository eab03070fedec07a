"""Cutting more lists than a learner needs down to a sample, as they are read."""

import heapq
from collections.abc import Iterable
from random import Random

from rerank.errors import log
from rerank.nbest import NBest
from rerank.text import AnnotatedSentence


def sample_lists(
    pairs: Iterable[tuple[NBest, AnnotatedSentence]], most: int, seed: int
) -> list[tuple[NBest, AnnotatedSentence]]:
    """Whole lists, drawn evenly and in their order, with at most so many hypotheses in all."""
    random = Random(seed)
    kept: list[tuple[float, int, tuple[NBest, AnnotatedSentence]]] = []
    held, seen, bar = 0, 0, 0.0
    for seen, pair in enumerate(pairs, 1):
        if (priority := random.random()) < bar:
            continue
        heapq.heappush(kept, (priority, seen, pair))
        held += len(pair[0].hypotheses)
        while held > most:
            bar, _, (dropped, _) = heapq.heappop(kept)
            held -= len(dropped.hypotheses)
    if len(kept) < seen:
        sizes = f"{len(kept):,} of the {seen:,}"
        log.warning("learning from a sample of %s lists; --most-hypotheses changes that", sizes)
    return [pair for _, _, pair in sorted(kept, key=lambda entry: entry[1])]
