"""How a ranker is stored as a part of a model."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from rerank.combine import EditSelector, Ranker
from rerank.combine.scorers.ranker import LinearRanking, Tilt
from rerank.features import HYPOTHESIS_FAMILIES
from rerank.learners import Trees
from rerank.system.manifest import Part
from rerank.system.part_files import PartFiles, store_arrays
from rerank.system.parts.edits import load_edit_selector, store_edit_selector
from rerank.system.parts.resources import checked_families, load_resources, store_resources
from rerank.system.training.selection_settings import Plugins
from rerank.system.update import Update

RANKER = "ranker"
_INNER = "edits/"
"""Before the roles of its own edit classifier, which training another one must not change."""


def store_ranker(update: Update, ranker: Ranker) -> Part:
    arrays: dict[str, object]
    if isinstance(ranker.scorer, Trees):
        arrays = {"trees": np.frombuffer(ranker.scorer.text.encode(), np.uint8)}
    else:
        arrays = {"weights": ranker.scorer.weights}
    resources = store_resources(update, ranker.resources, ranker.families, HYPOTHESIS_FAMILIES)
    files = {"ranker": store_arrays(update, "ranker", **arrays), **resources.files}
    settings = {
        **resources.settings,
        "columns": list(ranker.columns),
        "tilt": ranker.tilt._asdict(),
        "k": ranker.k,
        "beats_best": ranker.beats_best,
    }
    if "edit-scores" in ranker.families:
        assert isinstance(ranker.resources.edit_scores, EditSelector)
        inner = store_edit_selector(update, ranker.resources.edit_scores)
        files |= {_INNER + role: name for role, name in inner.files.items()}
        settings["edits"] = inner.settings
    return Part(files=files, settings=settings)


def load_ranker(directory: Path, part: Part, plugins: Plugins) -> Ranker:
    files, settings = PartFiles(directory, part), part.settings
    columns = [str(name) for name in settings["columns"]]
    scorer: LinearRanking | Trees
    with files.arrays("ranker") as arrays:
        if "trees" in arrays:
            scorer = Trees(arrays["trees"].tobytes().decode())
        else:
            scorer = LinearRanking(arrays["weights"])
    if int(settings["k"]) < 1 or (
        isinstance(scorer, LinearRanking) and scorer.weights.shape != (len(columns),)
    ):
        raise ValueError
    resources = load_resources(files, settings, plugins)
    if "edits" in settings:
        roles = {r.removeprefix(_INNER): n for r, n in part.files.items() if r.startswith(_INNER)}
        inner = load_edit_selector(
            directory, Part(files=roles, settings=settings["edits"]), plugins
        )
        resources = replace(resources, edit_scores=inner)
    return Ranker(
        families=checked_families(settings, HYPOTHESIS_FAMILIES),
        columns=columns,
        resources=resources,
        scorer=scorer,
        tilt=Tilt(**{name: float(weight) for name, weight in settings["tilt"].items()}),
        k=int(settings["k"]),
        beats_best=bool(settings["beats_best"]),
    )
