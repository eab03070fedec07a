"""Counts of how often a corpus makes each edit, and how often it could have."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rerank import _native
from rerank.batching import batched
from rerank.text import AnnotatedSentence, Edit, extract_edits

CONTEXTS = {"alone": (0, 0), "before": (1, 0), "after": (0, 1), "around": (1, 1)}
"""The number of words to the left and right of an edit that must be the same too."""
_LONGEST_PHRASE = 3
"""The most words in a phrase that is counted, with its context."""


class EditCounts(NamedTuple):
    keys: NDArray[np.uint64]
    """The sorted hashes of phrases, and of edits in their contexts."""
    counts: NDArray[np.uint32]

    @classmethod
    def of(cls, corpus: Iterable[AnnotatedSentence]) -> "EditCounts":
        """Count a corpus's edits and phrases. Each annotator's correction counts as a sentence."""
        hashes = [_hashed([""])]
        pairs = ((s.source, reference) for s in corpus for reference in s.references())
        for batch in batched(pairs, 1000):
            keys = []
            for source, reference in batch:
                tokens = source.split()
                padded = ["", *tokens, ""]
                keys += [
                    " ".join(padded[start : start + size])
                    for size in range(1, _LONGEST_PHRASE + 1)
                    for start in range(len(padded) - size + 1)
                ]
                edits = extract_edits(source, reference)
                keys += [_keys(tokens, e, context)[0] for e in edits for context in CONTEXTS]
            hashes.append(_hashed(keys))
        distinct, counts = np.unique(np.concatenate(hashes), return_counts=True)
        return cls(distinct, counts.astype(np.uint32))

    def look_up(
        self, edits: Sequence[tuple[Sequence[str], Edit]], context: str
    ) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """Return how often each edit of these tokens was made, and how often its phrase occurs."""
        hashes = _hashed([key for tokens, edit in edits for key in _keys(tokens, edit, context)])
        rows = np.searchsorted(self.keys, hashes).clip(max=len(self.keys) - 1)
        counts = self.counts[rows] * (self.keys[rows] == hashes)
        edited, seen = counts.reshape(-1, 2).T
        return edited.astype(np.float64), np.maximum(edited, seen).astype(np.float64)


def _keys(tokens: Sequence[str], edit: Edit, context: str) -> tuple[str, str]:
    left, right = CONTEXTS[context]
    span = range(edit.start - left, edit.end + right)
    phrase = " ".join(tokens[index] if 0 <= index < len(tokens) else "" for index in span)
    return f"{context}\t{phrase}\t{edit.replacement}", phrase


def _hashed(keys: list[str]) -> NDArray[np.uint64]:
    return _native.hash_values("edit-counts", keys)
