"""The words that may be suggested."""

from collections import Counter
from collections.abc import Iterable, Mapping

from rerank import _native
from rerank.lm import LanguageModel
from rerank.text.files.binary_models import BinaryModel

TRUSTED = _native.WordList.TRUSTED


class WordList(BinaryModel[_native.WordList]):
    """Words with a count for each. One counted under three times is never suggested."""

    _opener = _native.WordList

    @classmethod
    def from_counts(cls, counts: Mapping[str, int]) -> "WordList":
        return cls(_native.WordList.compile([(w, min(n, 2**32 - 1)) for w, n in counts.items()]))

    @classmethod
    def from_models(cls, corrected: LanguageModel, native: Iterable[LanguageModel]) -> "WordList":
        """Collect the models' words, each counted by the different words that follow it.

        Corrected text has been proofread, so one use there is enough to trust a word.
        """
        counts = Counter({word: TRUSTED * n for word, n in corrected.followers().items()})
        for model in native:
            counts.update(model.followers(2))
        return cls.from_counts({word: n for word, n in counts.items() if word.isalpha()})

    def count(self, word: str) -> int:
        return self._native.count(word)
