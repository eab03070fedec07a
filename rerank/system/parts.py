"""How each component is stored as a part of a model."""

import io
import zipfile
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from rerank.combine import EditSelector
from rerank.decoder import Decoder, PhraseTable
from rerank.errors import ModelError
from rerank.features.encoding import Encoding
from rerank.learners.calibration import Sigmoid
from rerank.lm import LanguageModel
from rerank.nbest import Hypothesis, NBest
from rerank.system.manifest import Part
from rerank.system.update import Update

DECODER, EDITS = "decoder", "edits"


def store_decoder(update: Update, decoder: Decoder) -> Part:
    files = {"phrases": update.add_file("phrases", ".bin", decoder.table.to_bytes())}
    settings = {
        "language_models": list(decoder.language_models),
        "arc_features": list(decoder.arc_features),
        "table_limit": decoder.table_limit,
        # Pairs, since the order matters and JSON tools may sort an object's keys.
        "weights": list(decoder.weights.items()),
    }
    return Part(files=files | _store_models(update, decoder.language_models), settings=settings)


def load_decoder(directory: Path, part: Part) -> Decoder:
    return Decoder(
        table=PhraseTable.map(directory / part.files["phrases"]),
        language_models=_load_models(directory, part),
        arc_features=part.settings["arc_features"],
        table_limit=part.settings["table_limit"],
        weights=dict(part.settings["weights"]),
    )


def store_edit_selector(update: Update, selector: EditSelector) -> Part:
    arrays = io.BytesIO()
    np.savez(
        arrays,
        categories=selector.encoding.categories,
        weights=selector.weights,
        numbers=np.array(list(selector.encoding.knots), np.str_),
        sizes=np.array([len(knots) for knots in selector.encoding.knots.values()]),
        knots=np.concatenate(list(selector.encoding.knots.values())),
    )
    files = {"classifier": update.add_file("classifier", ".npz", arrays.getbuffer())}
    settings = {
        "learner": "cw",
        "features": list(selector.families),
        "language_models": list(selector.language_models),
        "calibration": selector.calibration._asdict(),
        "threshold": selector.threshold,
        "k": selector.k,
    }
    return Part(files=files | _store_models(update, selector.language_models), settings=settings)


def load_edit_selector(directory: Path, part: Part) -> EditSelector:
    if (learner := part.settings["learner"]) != "cw":
        raise ModelError(f"{directory}: there is no learner named {learner}; upgrade rerank-gec")
    path = directory / part.files["classifier"]
    try:
        with path.open("rb") as stream, np.load(stream, allow_pickle=False) as arrays:
            knots = np.split(arrays["knots"], np.cumsum(arrays["sizes"])[:-1])
            by_name = {str(n): k.tolist() for n, k in zip(arrays["numbers"], knots, strict=True)}
            encoding, weights = Encoding(arrays["categories"], by_name), arrays["weights"]
        if weights.shape != (encoding.dimensions,):
            raise ValueError
    except (zipfile.BadZipFile, ValueError, KeyError, EOFError, OSError, RuntimeError):
        raise ModelError(f"{path}: the file is damaged; copy or train it again") from None
    selector = EditSelector(
        families=list(part.settings["features"]),
        language_models=_load_models(directory, part),
        encoding=encoding,
        weights=weights,
        calibration=Sigmoid(**{n: float(v) for n, v in part.settings["calibration"].items()}),
        threshold=float(part.settings["threshold"]),
        k=int(part.settings["k"]),
    )
    if not selector.families or selector.k < 1:
        raise ValueError
    # Settings that do not fit the classifier should fail now, and not at the first edit.
    selector.score([NBest("a", (Hypothesis("b", 0.0),))])
    return selector


def _store_models(update: Update, models: Mapping[str, LanguageModel]) -> dict[str, str]:
    return {name: update.add_file("lm", ".bin", model.to_bytes()) for name, model in models.items()}


def _load_models(directory: Path, part: Part) -> dict[str, LanguageModel]:
    names = part.settings["language_models"]
    return {name: LanguageModel.map(directory / part.files[name]) for name in names}
