"""All of a decoder's weights, apart from the decoder."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rerank.decoder.decoder import Decoder
from rerank.decoder.sparse import SET_SIZE


class Weights(NamedTuple):
    """`sparse` holds the hashed weights as they count: times the weight of their set."""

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
    def mean(cls, several: Sequence["Weights"]) -> "Weights":
        """The centroid, which scores as well as a typical run or better (Cettolo et al. 2011)."""
        names = several[0].dense
        dense = {name: sum(each.dense[name] for each in several) / len(several) for name in names}
        return cls(dense, np.mean([each.sparse for each in several], axis=0, dtype=np.float32))

    def moved(self, before: "Weights", after: "Weights") -> "Weights":
        """These weights, changed by as much as `before` was."""
        dense = {name: w + after.dense[name] - before.dense[name] for name, w in self.dense.items()}
        return Weights(dense, self.sparse + (after.sparse - before.sparse))

    def onto(self, decoder: Decoder) -> Decoder:
        """A decoder with the same features, given these weights."""
        return replace(
            decoder,
            weights={name: self.dense.get(name, 1.0) for name in decoder.weights},
            sparse=decoder.sparse and decoder.sparse._replace(values=self.sparse),
        )
