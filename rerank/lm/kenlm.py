"""Models in KenLM's binary forms, which only the kenlm package can read."""

import math
import os
from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from rerank.errors import ModelError, needs_extra
from rerank.lm.ngram import LanguageModel
from rerank.text.files import PathLike, map_file
from rerank.text.files.binary_models import has_magic

_MAGIC = b"mmap lm http://kheafield.com/code"


class KenLanguageModel:
    """A model of whole sentences. A decoder can rescore its lists with it, but not search."""

    def __init__(self, path: PathLike) -> None:
        with needs_extra("kenlm"):
            import kenlm

        self._image = map_file(path)
        config = kenlm.Config()
        config.show_progress = False
        try:
            self._model = kenlm.Model(os.fspath(path), config)
        except OSError as error:
            reason = " ".join(str(error).rpartition("'. ")[2].split()).removesuffix(")")
            raise ModelError(f"{path}: kenlm cannot read this model: {reason}") from None

    def __contains__(self, word: str) -> bool:
        return word in self._model

    def score(
        self, texts: Sequence[str], *, start: bool = True, end: bool = True
    ) -> NDArray[np.float64]:
        """Return the natural log probability of each tokenised text."""
        return np.array([self._model.score(text, start, end) * math.log(10) for text in texts])

    def word_scores(self, texts: Sequence[str]) -> NDArray[np.float64]:
        """Return the natural log probability of each word and end, sentence after sentence."""
        scores = (score for text in texts for score, _, _ in self._model.full_scores(text))
        return np.array([score * math.log(10) for score in scores])

    def to_bytes(self) -> memoryview:
        """Return the binary form."""
        return memoryview(self._image)


SentenceModel: TypeAlias = LanguageModel | KenLanguageModel


def is_kenlm_model(path: PathLike) -> bool:
    return has_magic(path, _MAGIC)
