"""How an edit classifier is stored as a part of a model."""

from pathlib import Path

import numpy as np

from rerank.combine import EditSelector
from rerank.errors import ModelError
from rerank.features.encoding import Encoding
from rerank.learners.calibration import Sigmoid
from rerank.nbest import Hypothesis, NBest
from rerank.system.manifest import Part
from rerank.system.part_files import PartFiles, store_arrays, store_models
from rerank.system.update import Update

EDITS = "edits"


def store_edit_selector(update: Update, selector: EditSelector) -> Part:
    classifier = store_arrays(
        update,
        "classifier",
        categories=selector.encoding.categories,
        weights=selector.weights,
        numbers=np.array(list(selector.encoding.knots), np.str_),
        sizes=np.array([len(knots) for knots in selector.encoding.knots.values()]),
        knots=np.concatenate(list(selector.encoding.knots.values())),
    )
    files = {"classifier": classifier}
    settings = {
        "learner": "cw",
        "features": list(selector.families),
        "language_models": list(selector.language_models),
        "calibration": selector.calibration._asdict(),
        "threshold": selector.threshold,
        "k": selector.k,
    }
    return Part(
        files=files | store_models(update, "lm", selector.language_models), settings=settings
    )


def load_edit_selector(directory: Path, part: Part) -> EditSelector:
    if (learner := part.settings["learner"]) != "cw":
        raise ModelError(f"{directory}: there is no learner named {learner}; upgrade rerank-gec")
    files = PartFiles(directory, part)
    with files.arrays("classifier") as arrays:
        knots = np.split(arrays["knots"], np.cumsum(arrays["sizes"])[:-1])
        by_name = {str(n): k.tolist() for n, k in zip(arrays["numbers"], knots, strict=True)}
        encoding, weights = Encoding(arrays["categories"], by_name), arrays["weights"]
        if weights.shape != (encoding.dimensions,):
            raise ValueError
    selector = EditSelector(
        families=list(part.settings["features"]),
        language_models={n: files.sentence_model(n) for n in part.settings["language_models"]},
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
