"""All of a decoder's weights, apart from the decoder."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rerank.decoder.decoder import Decoder
from rerank.decoder.sparse import SET_SIZE


class Weights(NamedTuple):
    """Dense weights by name, and hashed sparse weights, each multiplied by its set's weight."""

    dense: dict[str, float]
    sparse: NDArray[np.float32]

    @classmethod
    def of(cls, decoder: Decoder) -> "Weights":
        if not decoder.sparse:
            return cls(dict(decoder.weights), np.zeros(0, np.float32))
        sets = decoder.sparse.sets
        scales = np.array([decoder.weights[name] for name in sets], np.float32)
        dense = {name: weight for name, weight in decoder.weights.items() if name not in sets}
        return cls(dense, decoder.sparse.values * np.repeat(scales, SET_SIZE))

    @classmethod
    def mean(cls, runs: Sequence["Weights"]) -> "Weights":
        """Return the centroid, which is at least as good as a typical run (Cettolo et al. 2011)."""
        names = runs[0].dense
        dense = {name: sum(run.dense[name] for run in runs) / len(runs) for name in names}
        return cls(dense, np.mean([run.sparse for run in runs], axis=0, dtype=np.float32))

    def shifted(self, before: "Weights", after: "Weights") -> "Weights":
        """Return these weights plus the change from `before` to `after`."""
        dense = {name: w + after.dense[name] - before.dense[name] for name, w in self.dense.items()}
        return Weights(dense, self.sparse + (after.sparse - before.sparse))

    def applied_to(self, decoder: Decoder) -> Decoder:
        """Return a copy of the decoder that has these weights."""
        return replace(
            decoder,
            weights={name: self.dense.get(name, 1.0) for name in decoder.weights},
            sparse=decoder.sparse and decoder.sparse._replace(values=self.sparse),
        )
