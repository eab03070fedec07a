"""What a corrector learns from users' native text."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path
from typing import Any

from rerank import _native
from rerank.errors import located, log
from rerank.lm import ClassModel, KenLanguageModel, LanguageModel, SentenceModel, WordClasses
from rerank.lm.classes import CLASSES, estimate_class_model
from rerank.lm.kenlm import is_kenlm_model
from rerank.lm.kneser_ney import encode, estimate
from rerank.lm.ngram import is_binary_model
from rerank.parallel import map_threads
from rerank.system.training.decoder_settings import DecoderSettings
from rerank.text import read_sentences
from rerank.text.corpora.tag_table import read_tag_table
from rerank.text.files import Kind, PathLike, TextFile


@dataclass(frozen=True, kw_only=True)
class NativeModels:
    """Whatever is missing here and needed is learnt from the training corpus's corrections."""

    language_models: Mapping[str, LanguageModel] = field(default_factory=dict)
    rescorers: Mapping[str, KenLanguageModel] = field(default_factory=dict)
    classes: WordClasses | None = None
    tags: WordClasses | None = None
    class_models: Mapping[str, ClassModel] = field(default_factory=dict)
    """Under the names of their features: "class-lm" and "tag-lm"."""
    texts: Sequence[PathLike] = ()
    """The files that they were made from, for the parts that read the text itself."""

    @property
    def word_models(self) -> dict[str, SentenceModel]:
        return {**self.language_models, **self.rescorers}

    def contents(self) -> dict[str, memoryview]:
        """The binary form of everything here."""
        models = {**self.word_models, "classes": self.classes, "tags": self.tags}
        models |= {name: each.model for name, each in self.class_models.items()}
        return {name: model.to_bytes() for name, model in models.items() if model}


def read_native(
    paths: Sequence[PathLike],
    settings: DecoderSettings | None = None,
    *,
    tags: PathLike | None = None,
    memory: int | None = None,
    jobs: int | None = None,
) -> NativeModels:
    """Each ready model as it is, and from all the text files together what `settings` needs.

    That is a 5-gram model, word classes and their 9-gram models. The word models are named
    `native`, `native2` and so on. `tags` is a CoNLL-U file, or has a word and its tag on each line.
    `memory` is as for `train_language_model`.
    """
    settings = settings or DecoderSettings()
    tag_classes = None if tags is None else WordClasses.from_tags(read_tag_table(tags))
    models: list[SentenceModel] = []
    texts, names = [], []
    for path in paths:
        if is_binary_model(path):
            models.append(LanguageModel.map(path))
        elif is_kenlm_model(path):
            models.append(KenLanguageModel(path))
        elif (file := TextFile(path)).kind is Kind.ARPA:
            models.append(LanguageModel.load(file))
        else:
            texts.append(read_sentences(file))
            names.append(file.name)
    classes = None
    class_models: dict[str, ClassModel] = {}
    if texts:
        log.info("reading the native text")
        text = encode(chain.from_iterable(texts), spill=memory is not None, jobs=jobs)
        log.info("estimating its language models")
        with located(", ".join(names)):
            model, classes, class_models = _learn(text, settings, tag_classes, memory, jobs)
        models.append(model)
    named = {f"native{n if n > 1 else ''}": model for n, model in enumerate(models, 1)}
    return NativeModels(
        **by_kind(named),
        classes=classes,
        tags=tag_classes,
        class_models=dict(sorted(class_models.items())),
        texts=paths,
    )


def by_kind(models: Mapping[str, SentenceModel]) -> dict[str, Any]:
    """As the fields of `NativeModels`."""
    kinds = {"language_models": LanguageModel, "rescorers": KenLanguageModel}
    return {
        field: {name: model for name, model in models.items() if isinstance(model, kind)}
        for field, kind in kinds.items()
    }


def is_text_on_disk(path: PathLike) -> bool:
    if not Path(path).is_file() or is_binary_model(path) or is_kenlm_model(path):
        return False
    return TextFile(path).kind is Kind.TEXT


def _learn(
    text: _native.EncodedText,
    settings: DecoderSettings,
    tags: WordClasses | None,
    memory: int | None,
    jobs: int | None,
) -> tuple[LanguageModel, WordClasses | None, dict[str, ClassModel]]:
    words: list[LanguageModel] = []
    classes: list[WordClasses] = []
    class_models: dict[str, ClassModel] = {}

    def learn_classes() -> None:
        classes.append(WordClasses(text.induce_classes(CLASSES)))
        if "class-lm" in settings.features:
            class_models["class-lm"] = estimate_class_model(text, classes[0], memory)

    work: list[Callable[[], None]] = [learn_classes] if settings.needs_classes else []
    if tags and "tag-lm" in settings.features:
        work.append(
            lambda: class_models.update({"tag-lm": estimate_class_model(text, tags, memory)})
        )
    work.append(lambda: words.append(estimate(text, 5, (0, 0, 1), memory)))
    map_threads(lambda task: task(), work, jobs if memory is None else 1)
    return words[0], classes[0] if classes else None, class_models
