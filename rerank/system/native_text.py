"""Language models from what users give as native text."""

import logging
from collections.abc import Sequence
from itertools import chain

from rerank.lm import LanguageModel, train_language_model
from rerank.lm.ngram import is_binary_model
from rerank.text import read_sentences
from rerank.text.inputs import PathLike, TextFile
from rerank.text.kinds import Kind

log = logging.getLogger(__name__)


def native_models(paths: Sequence[PathLike]) -> dict[str, LanguageModel]:
    """Each ARPA or binary model as it is, and one 5-gram model of all the text files together.

    They are named `native`, `native2` and so on.
    """
    models, texts = [], []
    for path in paths:
        if is_binary_model(path):
            models.append(LanguageModel.map(path))
        elif (file := TextFile(path)).kind is Kind.ARPA:
            models.append(LanguageModel.load(file))
        else:
            texts.append(read_sentences(file))
    if texts:
        log.info("estimating a language model from the native text")
        models.append(train_language_model(chain.from_iterable(texts), prune=(0, 0, 1)))
    return {f"native{n if n > 1 else ''}": model for n, model in enumerate(models, 1)}
