"""Gathering the resources for features from a model and from users' files."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from rerank.confusion import Confusion
from rerank.errors import InputError, OptionError
from rerank.executor import PerProcess
from rerank.features import Resources
from rerank.lm import SentenceModel
from rerank.lm.native_text import read_word_models
from rerank.registry import CONFUSION, DECODER, EDITS, RANKER
from rerank.storage.model import Model
from rerank.system.native_text import NativeModels
from rerank.system.selection import SelectionSettings
from rerank.text.files import PathLike


def word_models(
    model: Model | None, native: Sequence[PathLike] | NativeModels, jobs: int | None = None
) -> dict[str, SentenceModel]:
    """Return the word models of the model's decoder, if it has one, and those of `native`."""
    stored = model.decoder.word_models if model and DECODER in model.parts else {}
    if isinstance(native, NativeModels):
        added = native.word_models
    else:
        added = read_word_models(native, jobs=jobs)
    prefix = "given-" if stored else ""
    return stored | {prefix + name: word_model for name, word_model in added.items()}


def confusion_of(model: Model | None, l1: str | None) -> Confusion | None:
    """Return the model's classifiers of confusable words. With a first language, it needs them."""
    if model and CONFUSION in model.parts:
        return model.confusion
    if l1:
        raise OptionError("`l1` is for a model with classifiers of confusable words")
    return None


def share_resources(
    path: PathLike | None,
    native: Sequence[PathLike],
    selection: SelectionSettings,
    scheduler: str | None,
) -> PerProcess[Resources]:
    model = None if path is None else Model(path, selection.plugins)
    if scheduler:
        if not all(Path(file).is_file() for file in native):
            raise InputError("with a scheduler, --native must be files that the workers can see")
        native = [Path(file).absolute() for file in native]
        selection = replace(
            selection,
            plugins=selection.plugins.absolute(),
            verifier=selection.verifier and Path(selection.verifier).absolute(),
        )
    make = partial(_gather_resources, model, native, selection)
    return PerProcess(make, make())


def _gather_resources(
    model: Model | None, native: Sequence[PathLike], selection: SelectionSettings
) -> Resources:
    """Return the resources of the model's parts, with those that the user adds."""
    plugins, verifier_path = selection.plugins, selection.verifier
    trained = Resources()
    if model and EDITS in model.parts:
        trained = replace(model.edit_classifier.resources, edit_scores=model.edit_classifier)
    if model and RANKER in model.parts:
        ranking = {name: value for name, value in vars(model.ranker.resources).items() if value}
        trained = replace(trained, **ranking)
    added = plugins.for_training()
    return replace(
        trained,
        language_models={**trained.language_models, **word_models(model, native)},
        parser=trained.parser or added.parser,
        neural=trained.neural or added.neural,
        functions=plugins.functions,
        verifier=trained.verifier if verifier_path is None else Model(verifier_path).verifier,
        confusion=trained.confusion or confusion_of(model, plugins.l1),
    )
