"""N-best lists as arrays."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray


class Decoded(NamedTuple):
    """N-best lists, with a row of scores and features for each hypothesis, in order of `texts`."""

    texts: list[list[str]]
    scores: NDArray[np.float64]
    features: NDArray[np.float64]

    def with_list(self, index: int, other: "Decoded") -> "Decoded":
        """Return a copy in which the one list of `other` replaces the list at `index`."""
        first = sum(map(len, self.texts[:index]))
        last = first + len(self.texts[index])
        return Decoded(
            [*self.texts[:index], *other.texts, *self.texts[index + 1 :]],
            np.concatenate([self.scores[:first], other.scores, self.scores[last:]]),
            np.concatenate([self.features[:first], other.features, self.features[last:]]),
        )


class Derivations(NamedTuple):
    """N-best lists with sparse features. Each row has `sparse_sizes` entries of `sparse`."""

    lists: Decoded
    sparse: NDArray[np.uint32]
    sparse_sizes: NDArray[np.uint32]

    def take(self, rows: Sequence[Sequence[int]]) -> "Derivations":
        """Return only these rows, which are given for each sentence."""
        texts = [text for group in self.lists.texts for text in group]
        flat = np.array([row for group in rows for row in group], np.int64)
        sizes = self.sparse_sizes[flat].astype(np.int64)
        shifts = np.cumsum(self.sparse_sizes, dtype=np.int64)[flat] - np.cumsum(sizes)
        lists = Decoded(
            [[texts[row] for row in group] for group in rows],
            self.lists.scores[flat],
            self.lists.features[flat],
        )
        sparse = self.sparse[np.repeat(shifts, sizes) + np.arange(sizes.sum())]
        return Derivations(lists, sparse, self.sparse_sizes[flat])

    def best_distinct(self, k: int) -> "Derivations":
        """Return each sentence's k best rows whose texts differ, in order of score."""
        scores, first, kept = self.lists.scores.tolist(), 0, []
        for texts in self.lists.texts:
            best: dict[str, int] = {}
            for row in sorted(range(first, first + len(texts)), key=lambda row: -scores[row]):
                best.setdefault(texts[row - first], row)
            kept.append(list(best.values())[:k])
            first += len(texts)
        return self.take(kept)
