"""Gathering the resources for features from a model and from users' files."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from rerank.cluster import PerProcess
from rerank.confusion import Confusion
from rerank.errors import InputError
from rerank.features import Resources
from rerank.lm import SentenceModel
from rerank.registry import CONFUSION, DECODER, EDITS, RANKER
from rerank.system.model import Model
from rerank.system.plugins import NONE
from rerank.system.sharing import absolute, share_model
from rerank.system.training.decoder_settings import DecoderSettings
from rerank.system.training.native_text import NativeModels, read_native
from rerank.system.training.selection_settings import SelectionSettings
from rerank.text.files import PathLike


def word_models(
    model: Model | None, native: Sequence[PathLike] | NativeModels, jobs: int | None = None
) -> dict[str, SentenceModel]:
    """Those of the model's decoder, if it has one, and those of `native`."""
    own = model.decoder.word_models if model and DECODER in model.parts else {}
    if not isinstance(native, NativeModels):
        native = read_native(native, DecoderSettings(features=()), jobs=jobs)
    given = native.word_models
    return own | {f"given-{name}" if own else name: each for name, each in given.items()}


def confusion_of(model: Model | None) -> Confusion | None:
    return model.confusion if model and CONFUSION in model.parts else None


def share_resources(
    path: PathLike | None,
    native: Sequence[PathLike],
    selection: SelectionSettings,
    scheduler: str | None,
) -> PerProcess[Resources]:
    model = None if path is None else share_model(Model(path, selection.plugins))
    if scheduler:
        if not all(Path(file).is_file() for file in native):
            raise InputError("with a scheduler, --native must be files that the workers can see")
        native = [Path(file).absolute() for file in native]
        selection = replace(
            selection,
            plugins=absolute(selection.plugins),
            verifier=selection.verifier and Path(selection.verifier).absolute(),
        )
    shared = PerProcess(lambda: _resources(model.get() if model else None, native, selection))
    shared.get()
    return shared


def _resources(
    model: Model | None, native: Sequence[PathLike], selection: SelectionSettings
) -> Resources:
    """What a model's parts compute features with, and what is given besides."""
    plugins = selection.plugins
    trained = Resources()
    if model and EDITS in model.parts:
        trained = replace(model.edit_selector.resources, edit_scores=model.edit_selector)
    if model and RANKER in model.parts:
        ranking = {name: value for name, value in vars(model.ranker.resources).items() if value}
        trained = replace(trained, **ranking)
    named = replace(plugins, parser=plugins.parser or NONE)
    given = replace(selection, plugins=named).resources([])
    return replace(
        trained,
        language_models={**trained.language_models, **word_models(model, native)},
        parser=trained.parser or given.parser,
        neural=trained.neural or given.neural,
        functions=plugins.functions,
        verifier=trained.verifier
        if selection.verifier is None
        else Model(selection.verifier).verifier,
        confusion=trained.confusion or confusion_of(model),
    )
