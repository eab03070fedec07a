"""Word translation probabilities, for scoring whole sentences (Hildebrand and Vogel 2008)."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from rerank import _native
from rerank.text.files.binary_models import BinaryModel


class Lexicon(BinaryModel[_native.LexicalTable]):
    """Relative frequencies of word links, in both directions. Get one from `AlignedCorpus`."""

    COLUMNS = ("direct-sum", "direct-max", "inverse-sum", "inverse-max")
    _opener = _native.LexicalTable

    def score(self, lists: Sequence[tuple[str, Sequence[str]]]) -> NDArray[np.float64]:
        """Return a row of `COLUMNS` for each hypothesis of each source.

        A word's probability is its mean (IBM Model 1) or its greatest over the other side's words
        and the empty word, and at least 1e-7. A score is the mean log over a sentence's words.
        """
        return self._native.score(_native.ListColumns(lists))
