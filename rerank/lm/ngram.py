"""Back-off n-gram models: loading, querying and saving."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from rerank import _native
from rerank.text.files import Kind, PathLike, Readable, TextFile, open_output, replacing
from rerank.text.files.binary_models import BinaryModel, has_magic
from rerank.text.files.command_files import command_files

_MAGIC = b"rerankLM"


class LanguageModel(BinaryModel[_native.NgramModel]):
    """An n-gram model of any order up to 64. Safe to share between threads.

    Get one from `LanguageModel.load` or `train_language_model`.
    """

    _opener = _native.NgramModel

    @classmethod
    def load(cls, file: Readable) -> "LanguageModel":
        """Map a binary model, or read an ARPA file, which may be compressed."""
        if not isinstance(file, TextFile) and is_binary_model(file):
            return cls.map(file)
        file = TextFile.of(file)
        file.expect("a language model, in ARPA or rerank's binary form", Kind.ARPA)
        return cls._read(file, _native.ArpaReader())

    @property
    def order(self) -> int:
        return len(self.counts)

    @property
    def counts(self) -> list[int]:
        """Return the number of n-grams of each order."""
        return self._native.counts

    def __contains__(self, word: str) -> bool:
        return self._native.knows(word)

    def followers(self, minimum: int = 1) -> dict[str, int]:
        """Count the different words that follow each word, where at least `minimum` do.

        That tells real words from slips, even in a model that came without its counts.
        """
        return dict(self._native.followers(minimum))

    def score(
        self, texts: Sequence[str], *, start: bool = True, end: bool = True
    ) -> NDArray[np.float64]:
        """Return the natural log probability of each tokenised text.

        With `start` it begins a sentence, and with `end` the sentence's end is scored too. The
        tokens `<s>`, `</s>` and `<unk>` are words like any other.
        """
        return self._native.score(texts, start, end)

    def word_scores(self, texts: Sequence[str]) -> NDArray[np.float64]:
        """Return the natural log probability of each word and end, sentence after sentence."""
        return self._native.word_scores(texts)

    def save(self, path: PathLike) -> None:
        """Write the binary form."""
        command_files().check_output(Path(path))
        with replacing(path) as stream:
            stream.write(self.to_bytes())

    def save_arpa(self, path: PathLike) -> None:
        with open_output(path) as stream:
            self._native.write_arpa(stream.write)


def is_binary_model(path: PathLike) -> bool:
    return has_magic(path, _MAGIC)
