"""How a combiner is stored as a part of a model."""

import json
import math
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from rerank.combine import Combiner, Memt
from rerank.combine.combination import CLASSIFIER, MEMT
from rerank.combine.system_classifier import SystemClassifier
from rerank.combine.thresholds import THRESHOLDS
from rerank.corpus.edit_counts import EditCounts
from rerank.errors import ModelError
from rerank.features.system_edits import COMBINATION_FAMILIES
from rerank.learners.logistic import NamedWeights
from rerank.lm import LanguageModel
from rerank.system.manifest import Part
from rerank.system.part_files import PartFiles, store_arrays, store_models
from rerank.system.parts.resources import checked_families, load_resources, store_resources
from rerank.system.training.selection_settings import Plugins
from rerank.system.update import Update

COMBINER = "combiner"


def store_combiner(update: Update, combiner: Combiner) -> Part:
    trained = combiner.trained
    part = (
        _store_memt(update, trained)
        if isinstance(trained, Memt)
        else _store_classifier(update, trained)
    )
    settings = {
        "systems": list(combiner.systems),
        "method": combiner.trained_method,
        "beats_vote": combiner.beats_vote,
        "min_votes": combiner.min_votes,
    }
    return replace(part, settings={**settings, **part.settings})


def load_combiner(directory: Path, part: Part, plugins: Plugins) -> Combiner:
    files, settings = PartFiles(directory, part), part.settings
    if (method := settings["method"]) not in (CLASSIFIER, MEMT):
        raise ModelError(f"{directory}: there is no method named {method}; upgrade rerank-gec")
    systems = [str(name) for name in settings["systems"]]
    if not 1 <= (min_votes := int(settings["min_votes"])) <= len(systems):
        raise ValueError
    return Combiner(
        systems=systems,
        trained=_load_memt(files, settings)
        if method == MEMT
        else _load_classifier(files, settings, plugins),
        min_votes=min_votes,
        beats_vote=bool(settings["beats_vote"]),
    )


def _store_memt(update: Update, memt: Memt) -> Part:
    files = store_models(update, "lm", {"lm": memt.language_model} if memt.language_model else {})
    return Part(
        files=files, settings={"support": dict(memt.support), "length": memt.length, "lm": memt.lm}
    )


def _load_memt(files: PartFiles, settings: Mapping[str, Any]) -> Memt:
    pairs = ((name, *settings["support"][name]) for name in settings["systems"])
    memt = Memt(
        support={name: (float(unigrams), float(bigrams)) for name, unigrams, bigrams in pairs},
        length=float(settings["length"]),
        lm=float(settings["lm"]),
        language_model=files.open(LanguageModel, "lm") if "lm" in files else None,
    )
    if not all(map(math.isfinite, memt.vector)):
        raise ValueError
    return memt


def _store_classifier(update: Update, classifier: SystemClassifier) -> Part:
    resources, families = classifier.resources, classifier.families
    stored = store_resources(update, resources, families, COMBINATION_FAMILIES)
    weights = np.frombuffer(json.dumps(classifier.weights._asdict()).encode(), np.uint8)
    files = {
        "classifier": store_arrays(update, "combiner", weights=weights, counts=classifier.counts)
    }
    if resources.edit_counts and "frequency" in families:
        files["edit-counts"] = store_arrays(
            update, "edit-counts", **resources.edit_counts._asdict()
        )
    return Part(
        files={**files, **stored.files},
        settings={**stored.settings, "threshold": classifier.threshold},
    )


def _load_classifier(
    files: PartFiles, settings: Mapping[str, Any], plugins: Plugins
) -> SystemClassifier:
    with files.arrays("classifier") as arrays:
        weights = NamedWeights(**json.loads(arrays["weights"].tobytes()))
        counts = arrays["counts"].astype(np.float64).reshape(len(THRESHOLDS), 3)
    resources = replace(load_resources(files, settings, plugins), systems=settings["systems"])
    if "edit-counts" in files:
        with files.arrays("edit-counts") as arrays:
            resources = replace(resources, edit_counts=EditCounts(arrays["keys"], arrays["counts"]))
    if not 0 <= (threshold := float(settings["threshold"])) <= 1:
        raise ValueError
    return SystemClassifier(
        families=checked_families(settings, COMBINATION_FAMILIES),
        resources=resources,
        weights=weights,
        counts=counts,
        threshold=threshold,
    )
