"""How the resources of a set of features are stored with it."""

from collections.abc import Mapping, Sequence
from typing import Any

from rerank.corpus.edit_counts import EditCounts
from rerank.decoder.lexicon import Lexicon
from rerank.errors import ModelError, RerankError
from rerank.features import Resources
from rerank.features.family import Family
from rerank.lm import NeuralLanguageModel
from rerank.storage.confusion import ConfusionPart
from rerank.storage.part import Stored
from rerank.storage.part_files import PartFiles, PartWriter
from rerank.storage.plugins import NONE, Plugins
from rerank.storage.verifier import VerifierPart
from rerank.syntax import Parser, load_parser


def store_resources(
    files: PartWriter, resources: Resources, families: Sequence[str], known: Mapping[str, Family]
) -> dict[str, Any]:
    """Store the resources that the families use, apart from an edit classifier."""
    needed = {known[name].needs for name in families}
    models = resources.language_models if "fluency" in families else {}
    files.models("lm", models)
    settings: dict[str, Any] = {"features": list(families), "language_models": list(models)}
    if "lexicon" in needed:
        files.models("lexicon", {"lexicon": resources.lexicon})
    if "edit_counts" in needed and resources.edit_counts:
        files.arrays("edit-counts", **resources.edit_counts._asdict())
    if "confusion" in needed and resources.confusion:
        settings["confusion"] = ConfusionPart().store(resources.confusion, files)
    if "verifier" in needed and resources.verifier:
        settings["verifier"] = VerifierPart().store(resources.verifier, files)
    if "list_features" in needed:
        settings["list_features"] = list(resources.list_features)
    if "parser" in needed and resources.parser:
        settings["parser"] = resources.parser.name
    if "neural" in needed and resources.neural:
        settings["neural"] = resources.neural.name
    if "functions" in needed:
        settings["functions"] = list(resources.functions)
    return settings


def load_resources(files: PartFiles, settings: Stored) -> Resources:
    plugins, edit_counts = files.plugins, None
    if missing := [name for name in settings.get("functions", ()) if name not in plugins.functions]:
        raise ModelError(
            f"the model was trained with the feature function {missing[0]};"
            f" give it again, with --feature-function FILE.py:{missing[0]},"
            " or from Python, in `functions`"
        )
    if "edit-counts" in files:
        with files.arrays("edit-counts") as arrays:
            edit_counts = EditCounts(arrays["keys"], arrays["counts"])
    confusion = settings.get("confusion")
    has_verifier = "verifier" in settings.get("features", ())
    return Resources(
        list_features=[str(name) for name in settings.get("list_features", ())],
        language_models={name: files.sentence_model(name) for name in settings["language_models"]},
        lexicon=files.open(Lexicon, "lexicon") if "lexicon" in files else None,
        parser=_load_parser(settings["parser"], plugins.parser) if "parser" in settings else None,
        neural=_load_neural(settings["neural"], plugins) if "neural" in settings else None,
        confusion=ConfusionPart().load(files, confusion) if confusion else None,
        systems=[str(name) for name in settings.get("systems", ())],
        edit_counts=edit_counts,
        verifier=VerifierPart().load(files, settings["verifier"]) if has_verifier else None,
        functions={name: plugins.functions[name] for name in settings.get("functions", ())},
    )


def _load_parser(trained_with: str, requested: str | None) -> Parser:
    if requested == NONE:
        raise ModelError(f"the model was trained with the parser {trained_with}, and needs it")
    try:
        return load_parser(requested or trained_with)
    except RerankError as error:
        raise ModelError(f"the model was trained with the parser {trained_with}: {error}") from None


def _load_neural(trained_with: str, plugins: Plugins) -> NeuralLanguageModel:
    try:
        return NeuralLanguageModel(plugins.neural or trained_with)
    except RerankError as error:
        raise ModelError(
            f"the model was trained with the neural model {trained_with}, whose new place --neural"
            f" can give: {error}"
        ) from None


def checked_families(settings: Stored, known: Mapping[str, Family]) -> list[str]:
    if unknown := [name for name in settings["features"] if name not in known]:
        raise ModelError(f"there are no features named {unknown[0]}; upgrade rerank-gec")
    if not settings["features"]:
        raise ValueError
    return list(settings["features"])
