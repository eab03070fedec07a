"""How a decoder is stored as a part of a model."""

from collections.abc import Sequence
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from rerank.decoder import Decoder, PhraseClassifier, PhraseTable, PhraseTemplates
from rerank.decoder.joint_model import LAYERS, JointModel
from rerank.decoder.phrase_classifier import BITS
from rerank.decoder.sparse import SparseWeights
from rerank.errors import ModelError, located
from rerank.lm import ClassModel, LanguageModel, WordClasses
from rerank.starter.caution import ProtectedWords
from rerank.storage.part import Part, Stored
from rerank.storage.part_files import PartFiles, PartWriter
from rerank.suggest import EditRules, ErrorModel, RuleModel, Speller, Suggester, WordList
from rerank.text.tokenization import Tokenization


class DecoderPart(Part[Decoder]):
    def store(self, trained: Decoder, files: PartWriter) -> Stored:
        files.models("phrases", {"phrases": trained.table})
        files.models("lm", trained.word_models)
        for name, (classes, model) in trained.class_models.items():
            files.models("lm", {name: model})
            files.models("classes", {f"{name}-classes": classes})
        files.models("lm", {"osm": trained.operations})
        suggesters = [_store_suggester(suggester, files) for suggester in trained.suggesters]
        if sparse := trained.sparse:
            files.arrays("sparse", **_nonzero(sparse.values))
            files.models("classes", {"sparse-classes": sparse.classes})
        if classifier := trained.classifier:
            extras = {"edits": classifier.templates.edits, "copy_bias": classifier.copy_bias}
            files.arrays("vw", **_nonzero(classifier.weights), **extras)
            files.models("classes", {"vw-classes": classifier.templates.classes})
        if joint := trained.joint_model:
            words, edits = _packed(joint.words), _packed(joint.edits)
            files.arrays("nnjm", words=words, edits=edits, **joint.layers)
        tokenization = trained.tokenization._asdict()
        return {
            "language_models": list(trained.language_models),
            "class_models": list(trained.class_models),
            "rescorers": list(trained.rescorers),
            "suggesters": suggesters,
            "arc_features": list(trained.arc_features),
            "sparse_sets": list(sparse.sets if sparse else ()),
            "tokenization": {name: list(rules) for name, rules in tokenization.items()},
            "table_limit": trained.table_limit,
            **({"cautious": True} if trained.caution else {}),
            # Pairs, since the order matters and JSON tools may sort an object's keys.
            "weights": [list(pair) for pair in trained.weights.items()],
        }

    def load(self, files: PartFiles, settings: Stored) -> Decoder:
        table = files.open(PhraseTable, "phrases")
        suggesters = [_load_suggester(files, name) for name in settings.get("suggesters", ())]
        cautious = settings.get("cautious")
        return Decoder(
            table=table,
            language_models={n: files.open(LanguageModel, n) for n in settings["language_models"]},
            arc_features=settings["arc_features"],
            weights=dict(settings["weights"]),
            suggesters=suggesters,
            classifier=_load_classifier(files) if "vw" in files else None,
            sparse=_load_sparse(files, settings) if settings.get("sparse_sets") else None,
            class_models={
                n: ClassModel(files.open(WordClasses, f"{n}-classes"), files.open(LanguageModel, n))
                for n in settings.get("class_models", ())
            },
            operations=files.open(LanguageModel, "osm") if "osm" in files else None,
            joint_model=_load_joint_model(files) if "nnjm" in files else None,
            rescorers={n: files.kenlm(n) for n in settings.get("rescorers", ())},
            tokenization=Tokenization.checked(**settings.get("tokenization", {})),
            table_limit=settings["table_limit"],
            caution=ProtectedWords(table, cast(Speller, suggesters[0])) if cautious else None,
        )


def _store_suggester(suggester: Suggester, files: PartWriter) -> str:
    if isinstance(suggester, Speller):
        files.models("words", {"spelling-words": suggester.words})
        files.models("spelling", {"spelling": suggester.errors})
        return "spelling"
    assert isinstance(suggester, EditRules)
    files.models("words", {"rules-words": suggester.words})
    files.models("classes", {"rules-classes": suggester.classes})
    files.models("rules", {"rules": suggester.model})
    return "rules"


def _load_suggester(files: PartFiles, name: str) -> Suggester:
    words = files.open(WordList, f"{name}-words")
    if name == "spelling":
        return Speller(words, files.open(ErrorModel, name))
    classes = files.open(WordClasses, "rules-classes")
    with located(files.path(name), ModelError):
        return EditRules(files.open(RuleModel, name), words, classes)


def _load_sparse(files: PartFiles, settings: Stored) -> SparseWeights:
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
    indices = np.flatnonzero(weights).astype(np.uint32)
    return {"indices": indices, "values": weights[indices]}


def _packed(words: Sequence[str]) -> NDArray[np.uint8]:
    return np.frombuffer(" ".join(words).encode(), np.uint8)
