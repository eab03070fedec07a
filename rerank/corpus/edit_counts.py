"""How often a corpus makes each edit, of the times that it could have."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rerank import _native
from rerank.parallel import batched
from rerank.text import AnnotatedSentence, Edit, extract_edits

CONTEXTS = {"alone": (0, 0), "before": (1, 0), "after": (0, 1), "around": (1, 1)}
"""The words to the left and right of an edit that must be the same too."""
_LONGEST = 3
"""Of the phrases that are counted, with their context."""


class EditCounts(NamedTuple):
    keys: NDArray[np.uint64]
    """Sorted hashes, of phrases and of edits in their contexts."""
    counts: NDArray[np.uint32]

    @classmethod
    def of(cls, corpus: Iterable[AnnotatedSentence]) -> "EditCounts":
        """Each annotator's correction counts as a sentence."""
        hashes = [_hashed([""])]
        for some in batched(((s.source, r) for s in corpus for r in s.references()), 1000):
            keys = []
            for source, reference in some:
                tokens = source.split()
                framed = ["", *tokens, ""]
                keys += [
                    " ".join(framed[at : at + size])
                    for size in range(1, _LONGEST + 1)
                    for at in range(len(framed) - size + 1)
                ]
                edits = extract_edits(source, reference)
                keys += [_keys(tokens, e, context)[0] for e in edits for context in CONTEXTS]
            hashes.append(_hashed(keys))
        distinct, counts = np.unique(np.concatenate(hashes), return_counts=True)
        return cls(distinct, counts.astype(np.uint32))

    def look_up(
        self, edits: Sequence[tuple[Sequence[str], Edit]], context: str
    ) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """For each edit of these tokens, how often it was made and its phrase was met."""
        hashes = _hashed([key for tokens, edit in edits for key in _keys(tokens, edit, context)])
        places = np.searchsorted(self.keys, hashes).clip(max=len(self.keys) - 1)
        made, met = (self.counts[places] * (self.keys[places] == hashes)).reshape(-1, 2).T
        return made.astype(np.float64), np.maximum(made, met).astype(np.float64)


def _keys(tokens: Sequence[str], edit: Edit, context: str) -> tuple[str, str]:
    left, right = CONTEXTS[context]
    places = range(edit.start - left, edit.end + right)
    phrase = " ".join(tokens[at] if 0 <= at < len(tokens) else "" for at in places)
    return f"{context}\t{phrase}\t{edit.replacement}", phrase


def _hashed(keys: list[str]) -> NDArray[np.uint64]:
    return _native.hash_values("edit-counts", keys)
