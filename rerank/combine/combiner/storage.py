"""A combiner is stored as a part of a model."""

import json
import math
from collections.abc import Sequence
from typing import cast

import numpy as np

from rerank.combine import Combiner, EditClassifier
from rerank.combine.classifier.edit_models import LogisticScorer
from rerank.combine.classifier.thresholds import THRESHOLDS
from rerank.combine.memt.search import Memt
from rerank.combine.weighing.estimate import Estimate
from rerank.errors import InputError
from rerank.features.tables import COMBINATION_FAMILIES
from rerank.learners import Sigmoid
from rerank.learners.logistic import NamedWeights
from rerank.lm import LanguageModel
from rerank.registry import CLASSIFIER, MEMT, RELIABILITY, VOTE
from rerank.storage.part import Part, Stored
from rerank.storage.part_files import PartFiles, PartWriter
from rerank.storage.resources import checked_families, load_resources, store_resources


class CombinerPart(Part[Combiner]):
    def store(self, trained: Combiner, files: PartWriter) -> Stored:
        if isinstance(trained.trained, Memt):
            stored = _store_memt(trained.trained, files)
        else:
            stored = _store_classifier(trained.trained, files)
        return {
            "systems": list(trained.systems),
            "method": trained.trained_method,
            "beats_vote": trained.beats_vote,
            "min_votes": trained.min_votes,
            "untrained": trained.untrained,
            "trust": trained.trust,
            "estimate": trained.estimate and trained.estimate._asdict(),
            **stored,
        }

    def load(self, files: PartFiles, settings: Stored) -> Combiner:
        if (method := settings["method"]) not in (CLASSIFIER, MEMT):
            raise InputError(f"there is no method named {method}; upgrade rerank-gec")
        systems = [str(name) for name in settings["systems"]]
        min_votes, estimate = int(settings["min_votes"]), settings.get("estimate")
        if not 1 <= min_votes <= len(systems):
            raise ValueError
        trust, untrained = float(settings.get("trust", 1)), settings.get("untrained", VOTE)
        if not 0 <= trust <= 1 or untrained not in (VOTE, RELIABILITY):
            raise ValueError
        return Combiner(
            systems=systems,
            trained=(_load_memt if method == MEMT else _load_classifier)(files, settings),
            min_votes=min_votes,
            beats_vote=bool(settings["beats_vote"]),
            estimate=_load_estimate(estimate, systems) if estimate else None,
            trust=trust,
            untrained=untrained,
        )


def _load_estimate(stored: Stored, systems: Sequence[str]) -> Estimate:
    weights = {name: float(stored["weights"][name]) for name in systems}
    needed, chance, slope = numbers = [float(stored[key]) for key in ("needed", "chance", "slope")]
    if not all(0 <= number < 1e6 for number in (*weights.values(), *numbers)):
        raise ValueError
    return Estimate(weights, needed, chance, slope, dict(stored["copies"]), int(stored["edits"]))


def _store_memt(memt: Memt, files: PartWriter) -> Stored:
    files.models("lm", {"lm": memt.language_model})
    return {"support": dict(memt.support), "length": memt.length, "lm": memt.lm}


def _load_memt(files: PartFiles, settings: Stored) -> Memt:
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


def _store_classifier(classifier: EditClassifier, files: PartWriter) -> Stored:
    """Store the weights, with the calibration folded into them."""
    weights = cast(LogisticScorer, classifier.scorer).weights.scaled(classifier.calibration)
    packed = np.frombuffer(json.dumps(weights._asdict()).encode(), np.uint8)
    files.arrays("classifier", "combiner", weights=packed, counts=classifier.counts)
    stored = store_resources(files, classifier.resources, classifier.families, COMBINATION_FAMILIES)
    return {**stored, "threshold": classifier.threshold}


def _load_classifier(files: PartFiles, settings: Stored) -> EditClassifier:
    with files.arrays("classifier") as arrays:
        weights = NamedWeights(**json.loads(arrays["weights"].tobytes()))
        counts = arrays["counts"].astype(np.float64).reshape(len(THRESHOLDS), 3)
    if not 0 <= (threshold := float(settings["threshold"])) <= 1:
        raise ValueError
    return EditClassifier(
        families=checked_families(settings, COMBINATION_FAMILIES),
        resources=load_resources(files, settings),
        scorer=LogisticScorer(weights),
        calibration=Sigmoid(),
        threshold=threshold,
        k=len(settings["systems"]),
        counts=counts,
    )
