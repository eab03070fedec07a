"""The models that a corrector learns from users' native text."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from rerank import _native
from rerank.lm import ClassModel, KenLanguageModel, LanguageModel, SentenceModel, WordClasses
from rerank.lm.classes import CLASSES, estimate_class_model
from rerank.lm.kenlm import is_kenlm_model
from rerank.lm.native_text import read_word_models
from rerank.lm.ngram import is_binary_model
from rerank.system.decoder_settings import DecoderSettings
from rerank.text.corpora.tag_table import read_tag_table
from rerank.text.files import Kind, PathLike, TextFile


@dataclass(frozen=True, kw_only=True)
class NativeModels:
    """Models of native text. Any that is needed and missing is learnt from the corrections."""

    language_models: Mapping[str, LanguageModel] = field(default_factory=dict)
    rescorers: Mapping[str, KenLanguageModel] = field(default_factory=dict)
    classes: WordClasses | None = None
    tags: WordClasses | None = None
    class_models: Mapping[str, ClassModel] = field(default_factory=dict)
    """The class models, under the names of their features: "class-lm" and "tag-lm"."""
    texts: Sequence[PathLike] = ()
    """The files that they were made from, for the parts that read the text itself."""

    @property
    def word_models(self) -> dict[str, SentenceModel]:
        return {**self.language_models, **self.rescorers}

    def contents(self) -> dict[str, memoryview]:
        """Return the binary form of every model, by name."""
        models = {**self.word_models, "classes": self.classes, "tags": self.tags}
        models |= {name: model for name, (_, model) in self.class_models.items()}
        return {name: model.to_bytes() for name, model in models.items() if model}


def read_native(
    paths: Sequence[PathLike],
    settings: DecoderSettings | None = None,
    *,
    tags: PathLike | None = None,
    memory: int | None = None,
    jobs: int | None = None,
) -> NativeModels:
    """Load each ready model, and estimate what `settings` needs from all the text files together.

    That is a 5-gram model, word classes and their 9-gram models. The word models are named
    `native`, `native2` and so on. `tags` is a CoNLL-U file, or has a word and its tag on each line.
    `memory` is as for `train_language_model`.
    """
    settings = settings or DecoderSettings()
    tag_classes = None if tags is None else WordClasses.from_tags(read_tag_table(tags))
    classes: list[WordClasses] = []
    class_models: dict[str, ClassModel] = {}

    def learn_classes(text: _native.EncodedText) -> None:
        classes.append(WordClasses(text.induce_classes(CLASSES)))
        if "class-lm" in settings.features:
            class_models["class-lm"] = estimate_class_model(text, classes[0], memory)

    def learn_tags(text: _native.EncodedText) -> None:
        if tag_classes and "tag-lm" in settings.features:
            class_models["tag-lm"] = estimate_class_model(text, tag_classes, memory)

    steps = [learn_classes, learn_tags] if settings.needs_classes else [learn_tags]
    return NativeModels(
        **by_kind(read_word_models(paths, memory=memory, jobs=jobs, also=steps)),
        classes=classes[0] if classes else None,
        tags=tag_classes,
        class_models=dict(sorted(class_models.items())),
        texts=paths,
    )


def by_kind(models: Mapping[str, SentenceModel]) -> dict[str, Any]:
    """Sort the models into the fields of `NativeModels`."""
    kinds = {"language_models": LanguageModel, "rescorers": KenLanguageModel}
    return {
        field: {name: model for name, model in models.items() if isinstance(model, kind)}
        for field, kind in kinds.items()
    }


def is_text_on_disk(path: PathLike) -> bool:
    if not Path(path).is_file() or is_binary_model(path) or is_kenlm_model(path):
        return False
    return TextFile(path).kind is Kind.TEXT
