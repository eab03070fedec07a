"""The sparse edit features of Junczys-Dowmunt and Grundkiewicz (2016), section 4.2."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rerank import _native
from rerank.lm import WordClasses

SPARSE_SETS = ("E0", "E1", "E0C10", "E1C11", "E0C11", "E0C21")
"""The sets of sparse features. One with contexts includes its edits without them.

They hold edits of words (E0) or classes (E1), alone or with one word (C10), one class (C11) or two
classes (C21) of the source on either side.
"""

SET_SIZE = _native.SparseFeatures.SET_SIZE


class SparseWeights(NamedTuple):
    """A table of hashed weights for each set. The sum of a set's weights is one feature."""

    sets: Sequence[str]
    classes: WordClasses | None
    values: NDArray[np.float32]
    """The tables of all the sets, one after another."""

    @classmethod
    def zeros(cls, sets: Sequence[str], classes: WordClasses | None) -> "SparseWeights":
        return cls(tuple(sets), classes, np.zeros(len(sets) * SET_SIZE, np.float32))
