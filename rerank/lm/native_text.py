"""Users' files of native text, each of which may be a ready language model instead."""

from collections.abc import Callable, Sequence
from itertools import chain

from rerank import _native
from rerank.errors import located, log
from rerank.executor import map_threads
from rerank.lm.kenlm import KenLanguageModel, SentenceModel, is_kenlm_model
from rerank.lm.kneser_ney import encode, estimate
from rerank.lm.ngram import LanguageModel, is_binary_model
from rerank.text import read_native
from rerank.text.files import Kind, PathLike, TextFile


def open_native(paths: Sequence[PathLike]) -> tuple[list[SentenceModel], list[TextFile]]:
    """Return the ready models among these files, and the files that are text."""
    models, texts = list[SentenceModel](), []
    for path in paths:
        if is_binary_model(path):
            models.append(LanguageModel.map(path))
        elif is_kenlm_model(path):
            models.append(KenLanguageModel(path))
        elif (file := TextFile(path)).kind is Kind.ARPA:
            models.append(LanguageModel.load(file))
        else:
            texts.append(file)
    return models, texts


def read_word_models(
    paths: Sequence[PathLike],
    *,
    memory: int | None = None,
    jobs: int | None = None,
    also: Sequence[Callable[[_native.EncodedText], None]] = (),
) -> dict[str, SentenceModel]:
    """Return each ready model as it is, and a 5-gram model of all the text files together.

    They are named `native`, `native2` and so on. Whatever else is to be learnt from the text is
    `also` run on it, side by side.
    """
    models, files = open_native(paths)
    if files:
        sentences = chain.from_iterable([read_native(file) for file in files])
        log.info("reading the native text")
        text = encode(sentences, spill=memory is not None, jobs=jobs)
        log.info("estimating its language models")
        tasks: list[Callable[[_native.EncodedText], None]] = [
            *also,
            lambda text: models.append(estimate(text, 5, (0, 0, 1), memory)),
        ]
        with located(", ".join(file.name for file in files)):
            map_threads(lambda task: task(text), tasks, jobs if memory is None else 1)
    return {f"native{n if n > 1 else ''}": model for n, model in enumerate(models, 1)}
