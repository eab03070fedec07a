"""N-best lists as arrays."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray


class Decoded(NamedTuple):
    """The rows of all hypotheses follow each other, in the order of `texts`."""

    texts: list[list[str]]
    scores: NDArray[np.float64]
    features: NDArray[np.float64]

    def with_list(self, at: int, other: "Decoded") -> "Decoded":
        """With the one list of `other` in place of this sentence's."""
        first = sum(map(len, self.texts[:at]))
        last = first + len(self.texts[at])
        return Decoded(
            [*self.texts[:at], *other.texts, *self.texts[at + 1 :]],
            np.concatenate([self.scores[:first], other.scores, self.scores[last:]]),
            np.concatenate([self.features[:first], other.features, self.features[last:]]),
        )


class Derivations(NamedTuple):
    """Lists, with the sparse features of each row: `sparse_sizes` says how many of `sparse`."""

    lists: Decoded
    sparse: NDArray[np.uint32]
    sparse_sizes: NDArray[np.uint32]

    def take(self, rows: Sequence[Sequence[int]]) -> "Derivations":
        """For each sentence, these rows."""
        texts = [text for listed in self.lists.texts for text in listed]
        flat = np.array([row for listed in rows for row in listed], np.int64)
        sizes = self.sparse_sizes[flat].astype(np.int64)
        shifts = np.cumsum(self.sparse_sizes, dtype=np.int64)[flat] - np.cumsum(sizes)
        lists = Decoded(
            [[texts[row] for row in listed] for listed in rows],
            self.lists.scores[flat],
            self.lists.features[flat],
        )
        sparse = self.sparse[np.repeat(shifts, sizes) + np.arange(sizes.sum())]
        return Derivations(lists, sparse, self.sparse_sizes[flat])

    def best_distinct(self, k: int) -> "Derivations":
        """The k best rows of each sentence whose texts differ, in order of score."""
        scores, first, kept = self.lists.scores.tolist(), 0, []
        for texts in self.lists.texts:
            best: dict[str, int] = {}
            for row in sorted(range(first, first + len(texts)), key=lambda row: -scores[row]):
                best.setdefault(texts[row - first], row)
            kept.append(list(best.values())[:k])
            first += len(texts)
        return self.take(kept)
