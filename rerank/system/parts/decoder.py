"""How a decoder is stored as a part of a model."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rerank.decoder import Decoder, PhraseClassifier, PhraseTable, PhraseTemplates
from rerank.decoder.joint_model import LAYERS, JointModel
from rerank.decoder.phrase_classifier import BITS
from rerank.decoder.sparse import SparseWeights
from rerank.decoder.tokenization import Tokenization
from rerank.errors import ModelError, located
from rerank.lm import ClassModel, KenLanguageModel, LanguageModel, WordClasses
from rerank.suggest import EditRules, ErrorModel, RuleModel, Speller, Suggester, WordList
from rerank.system.manifest import Part
from rerank.system.part_files import PartFiles, store_arrays, store_models
from rerank.system.update import Update

DECODER = "decoder"


def store_decoder(update: Update, decoder: Decoder) -> Part:
    files = {"phrases": update.add_file("phrases", ".bin", decoder.table.to_bytes())}
    files |= store_models(update, "lm", decoder.word_models)
    for name, (classes, model) in decoder.class_models.items():
        files |= store_models(update, "lm", {name: model})
        files |= store_models(update, "classes", {f"{name}-classes": classes})
    if decoder.operations:
        files |= store_models(update, "lm", {"osm": decoder.operations})
    suggesters = [_store_suggester(update, suggester, files) for suggester in decoder.suggesters]
    if sparse := decoder.sparse:
        files["sparse"] = store_arrays(update, "sparse", **_nonzero(sparse.values))
        if sparse.classes:
            files |= store_models(update, "classes", {"sparse-classes": sparse.classes})
    if classifier := decoder.classifier:
        files["vw"] = store_arrays(
            update,
            "vw",
            **_nonzero(classifier.weights),
            edits=classifier.templates.edits,
            copy_bias=classifier.copy_bias,
        )
        if classifier.templates.classes:
            files |= store_models(update, "classes", {"vw-classes": classifier.templates.classes})
    if joint := decoder.joint_model:
        names = {"words": _packed(joint.words), "edits": _packed(joint.edits)}
        files["nnjm"] = store_arrays(update, "nnjm", **names, **joint.layers)
    settings = {
        "language_models": list(decoder.language_models),
        "class_models": list(decoder.class_models),
        "rescorers": list(decoder.rescorers),
        "suggesters": suggesters,
        "arc_features": list(decoder.arc_features),
        "sparse_sets": list(sparse.sets if sparse else ()),
        "tokenization": {
            name: list(kinds) for name, kinds in decoder.tokenization._asdict().items()
        },
        "table_limit": decoder.table_limit,
        # Pairs, since the order matters and JSON tools may sort an object's keys.
        "weights": [list(pair) for pair in decoder.weights.items()],
    }
    return Part(files=files, settings=settings)


def load_decoder(directory: Path, part: Part) -> Decoder:
    files, settings = PartFiles(directory, part), part.settings
    return Decoder(
        table=files.open(PhraseTable, "phrases"),
        language_models={
            name: files.open(LanguageModel, name) for name in settings["language_models"]
        },
        arc_features=settings["arc_features"],
        weights=dict(settings["weights"]),
        suggesters=[_load_suggester(files, name) for name in settings.get("suggesters", ())],
        classifier=_load_classifier(files) if "vw" in files else None,
        sparse=_load_sparse(files, settings) if settings.get("sparse_sets") else None,
        class_models={
            name: ClassModel(
                files.open(WordClasses, f"{name}-classes"), files.open(LanguageModel, name)
            )
            for name in settings.get("class_models", ())
        },
        operations=files.open(LanguageModel, "osm") if "osm" in part.files else None,
        joint_model=_load_joint_model(files) if "nnjm" in files else None,
        rescorers={
            name: KenLanguageModel(files.path(name)) for name in settings.get("rescorers", ())
        },
        tokenization=Tokenization.checked(**settings.get("tokenization", {})),
        table_limit=settings["table_limit"],
    )


def _store_suggester(update: Update, suggester: Suggester, files: dict[str, str]) -> str:
    if isinstance(suggester, Speller):
        files |= store_models(update, "words", {"spelling-words": suggester.words})
        files |= store_models(update, "spelling", {"spelling": suggester.errors})
        return "spelling"
    assert isinstance(suggester, EditRules)
    files |= store_models(update, "words", {"rules-words": suggester.words})
    files |= store_models(update, "classes", {"rules-classes": suggester.classes})
    files |= store_models(update, "rules", {"rules": suggester.model})
    return "rules"


def _load_suggester(files: PartFiles, name: str) -> Suggester:
    words = files.open(WordList, f"{name}-words")
    if name == "spelling":
        return Speller(words, files.open(ErrorModel, name))
    classes = files.open(WordClasses, "rules-classes")
    with located(files.path(name), ModelError):
        return EditRules(files.open(RuleModel, name), words, classes)


def _load_sparse(files: PartFiles, settings: Mapping[str, Any]) -> SparseWeights:
    classes = files.open(WordClasses, "sparse-classes") if "sparse-classes" in files else None
    sparse = SparseWeights.zeros(settings["sparse_sets"], classes)
    with files.arrays("sparse") as arrays:
        sparse.values[arrays["indices"]] = arrays["values"]
    return sparse


def _load_classifier(files: PartFiles) -> PhraseClassifier:
    classes = files.open(WordClasses, "vw-classes") if "vw-classes" in files else None
    weights = np.zeros(2**BITS, np.float32)
    with files.arrays("vw") as arrays:
        weights[arrays["indices"]] = arrays["values"]
        templates = PhraseTemplates(classes, bool(arrays["edits"]))
        return PhraseClassifier(templates, weights, float(arrays["copy_bias"]))


def _load_joint_model(files: PartFiles) -> JointModel:
    with files.arrays("nnjm") as arrays:
        words, edits = (arrays[name].tobytes().decode().split() for name in ("words", "edits"))
        return JointModel(words, edits, {name: arrays[name] for name in LAYERS})


def _nonzero(weights: NDArray[np.float32]) -> dict[str, NDArray[Any]]:
    used = np.flatnonzero(weights).astype(np.uint32)
    return {"indices": used, "values": weights[used]}


def _packed(words: Sequence[str]) -> NDArray[np.uint8]:
    return np.frombuffer(" ".join(words).encode(), np.uint8)
