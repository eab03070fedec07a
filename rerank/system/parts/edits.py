"""How an edit classifier is stored as a part of a model."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rerank.combine import EditSelector
from rerank.combine.scorers.edit_models import EditScorer, LinearScorer, TreeInputs, TreeScorer
from rerank.errors import ModelError
from rerank.features import EDIT_FAMILIES
from rerank.features.encoding import Encoding
from rerank.learners import Trees
from rerank.learners.calibration import Sigmoid
from rerank.system.manifest import Part
from rerank.system.part_files import PartFiles, store_arrays
from rerank.system.parts.resources import checked_families, load_resources, store_resources
from rerank.system.training.selection_settings import Plugins
from rerank.system.update import Update

EDITS = "edits"


def store_edit_selector(update: Update, selector: EditSelector) -> Part:
    scorer = selector.scorer
    encoding, weights = scorer.linear if isinstance(scorer, TreeScorer) else scorer
    arrays = {
        "categories": encoding.categories,
        "weights": weights,
        **_packed("knots", encoding.knots),
    }
    if isinstance(scorer, TreeScorer):
        arrays |= _packed("tree_categories", scorer.inputs.categories, np.uint64)
        arrays["tree_numbers"] = np.array(scorer.inputs.numbers, np.str_)
        arrays["trees"] = np.frombuffer(scorer.trees.text.encode(), np.uint8)
    resources = store_resources(update, selector.resources, selector.families, EDIT_FAMILIES)
    settings = {
        "learner": "lightgbm" if isinstance(scorer, TreeScorer) else "cw",
        **resources.settings,
        "calibration": selector.calibration._asdict(),
        "blend": dict(selector.blend),
        "threshold": selector.threshold,
        "k": selector.k,
        "beats_best": selector.beats_best,
    }
    files = {"classifier": store_arrays(update, "classifier", **arrays), **resources.files}
    return Part(files=files, settings=settings)


def load_edit_selector(directory: Path, part: Part, plugins: Plugins) -> EditSelector:
    files, settings = PartFiles(directory, part), part.settings
    if (learner := settings["learner"]) not in ("cw", "lightgbm"):
        raise ModelError(f"{directory}: there is no learner named {learner}; upgrade rerank-gec")
    with files.arrays("classifier") as arrays:
        scorer = _scorer(arrays, trees=learner == "lightgbm")
    selector = EditSelector(
        families=checked_families(settings, EDIT_FAMILIES),
        resources=load_resources(files, settings, plugins),
        scorer=scorer,
        calibration=Sigmoid(**{name: float(v) for name, v in settings["calibration"].items()}),
        blend={name: float(weight) for name, weight in settings.get("blend", {}).items()},
        threshold=float(settings["threshold"]),
        k=int(settings["k"]),
        beats_best=bool(settings.get("beats_best", True)),
    )
    if selector.k < 1:
        raise ValueError
    return selector


def _scorer(arrays: Mapping[str, NDArray[Any]], *, trees: bool) -> EditScorer:
    knots = {name: values.tolist() for name, values in _unpacked("knots", arrays).items()}
    linear = LinearScorer(Encoding(arrays["categories"], knots), arrays["weights"])
    if linear.weights.shape != (linear.encoding.dimensions,):
        raise ValueError
    if not trees:
        return linear
    inputs = TreeInputs(arrays["tree_numbers"].tolist(), _unpacked("tree_categories", arrays))
    return TreeScorer(linear, inputs, Trees(arrays["trees"].tobytes().decode()))


def _packed(
    key: str, by_name: Mapping[str, Any], kind: type = np.float64
) -> dict[str, NDArray[Any]]:
    return {
        key: np.concatenate([np.zeros(0, kind), *by_name.values()]),
        f"{key}_names": np.array(list(by_name), np.str_),
        f"{key}_sizes": np.array([len(values) for values in by_name.values()], np.int64),
    }


def _unpacked(key: str, arrays: Mapping[str, NDArray[Any]]) -> dict[str, NDArray[Any]]:
    pieces = np.split(arrays[key], np.cumsum(arrays[f"{key}_sizes"]))[:-1]
    return dict(zip(arrays[f"{key}_names"].tolist(), pieces, strict=True))
