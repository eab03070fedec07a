"""A ranker is stored as a part of a model."""

from dataclasses import replace
from typing import cast

import numpy as np

from rerank.combine import EditClassifier, Ranker
from rerank.combine.classifier.storage import EditsPart
from rerank.combine.ranker.model import LinearRanking, Tilt
from rerank.features import HYPOTHESIS_FAMILIES
from rerank.learners import Trees
from rerank.storage.part import Part, Stored
from rerank.storage.part_files import PartFiles, PartWriter
from rerank.storage.resources import checked_families, load_resources, store_resources

_INNER = "edits/"
"""The prefix of the roles of its own edit classifier, which training another must not change."""


class RankerPart(Part[Ranker]):
    def store(self, trained: Ranker, files: PartWriter) -> Stored:
        if isinstance(trained.scorer, Trees):
            files.arrays("ranker", trees=np.frombuffer(trained.scorer.text.encode(), np.uint8))
        else:
            files.arrays("ranker", weights=trained.scorer.weights)
        settings = {
            **store_resources(files, trained.resources, trained.families, HYPOTHESIS_FAMILIES),
            "columns": list(trained.columns),
            "tilt": trained.tilt._asdict(),
            "k": trained.k,
            "beats_best": trained.beats_best,
        }
        if trained.blend:
            settings["blend"] = dict(trained.blend)
        if "edit-scores" in trained.families:
            inner = cast(EditClassifier, trained.resources.edit_scores)
            settings["edits"] = EditsPart().store(inner, files.within(_INNER))
        return settings

    def load(self, files: PartFiles, settings: Stored) -> Ranker:
        columns = [str(name) for name in settings["columns"]]
        scorer: LinearRanking | Trees
        with files.arrays("ranker") as arrays:
            if "trees" in arrays:
                scorer = Trees(arrays["trees"].tobytes().decode())
            else:
                scorer = LinearRanking(arrays["weights"].reshape(len(columns)))
        if int(settings["k"]) < 1:
            raise ValueError
        resources = load_resources(files, settings)
        if "edits" in settings:
            inner = EditsPart().load(files.within(_INNER), settings["edits"])
            resources = replace(resources, edit_scores=inner)
        return Ranker(
            families=checked_families(settings, HYPOTHESIS_FAMILIES),
            columns=columns,
            resources=resources,
            scorer=scorer,
            tilt=Tilt(**{name: float(weight) for name, weight in settings["tilt"].items()}),
            k=int(settings["k"]),
            beats_best=bool(settings["beats_best"]),
            blend={name: float(weight) for name, weight in settings.get("blend", {}).items()},
        )

    def describe(self, settings: Stored) -> Stored:
        if inner := settings.get("edits"):
            return {**settings, "edits": f"scored by a {inner['learner']} classifier of its own"}
        return settings
