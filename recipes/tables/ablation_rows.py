"""The systems in the tables of Grundkiewicz's thesis (2017), chapters 5 and 6, with its figures."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from rerank.decoder import Tuning
from rerank.metrics import Bleu

EDITS = "edit-counts"
DENSE = f"{EDITS},class-lm,osm"
SPARSE = f"{DENSE},E0C11,E1"
OURS = "default"

FOLDS = Tuning(adapt=False)
FOLDS_APART = replace(FOLDS, separate_folds=True)


class Row(NamedTuple):
    """A system, and the thesis's F0.5 for it on each test set, where it has one."""

    label: str
    features: str
    published: Sequence[float | None] = ()
    tuning: Tuning = FOLDS
    folds: int = 4
    native: bool = True
    more: bool = True
    """Whether it learns from the second corpus too."""
    fill_up: str | None = None
    """What fills up the phrase table: "more", the second corpus, or "noise"."""


def on_dev(label: str, features: str, published: float | None, tuning: Tuning) -> Row:
    return Row(label, features, (None, published), tuning, folds=0)


SETS = {"baseline": "", "Levenshtein": "word-distance", "edit counts": EDITS, "all dense": DENSE}
TABLES = {
    "5.7": (
        "Dense features",
        [
            Row("baseline", "", (32.20, 41.63)),
            Row("Levenshtein", "word-distance", (33.04, 41.83)),
            Row("edit counts", EDITS, (33.57, 42.30)),
            Row("edit counts + Levenshtein", f"{EDITS},word-distance", (34.06, 42.88)),
            Row("edit counts + character distance", f"{EDITS},character-distance"),
            Row("edit counts + tag LM", f"{EDITS},tag-lm", (31.80, 42.52)),
            Row("edit counts + class LM", f"{EDITS},class-lm", (32.43, 42.64)),
            Row("edit counts + both", f"{EDITS},class-lm,tag-lm", (31.91, 42.19)),
            Row("edit counts + OSM", f"{EDITS},osm", (34.76, 42.77)),
            Row("dense: edit counts + class LM + OSM", DENSE, (33.50, 42.85)),
            Row("dense + spelling", f"{DENSE},spelling"),
            Row("dense + spelling + rules", f"{DENSE},spelling,rules"),
        ],
    ),
    "5.7b": (
        "The neural joint model",
        [
            Row("edit counts", EDITS, (33.57, 42.30), more=False),
            Row("+ NNJM", f"{EDITS},nnjm", (32.97, 42.96), more=False),
            Row("+ OSM", f"{EDITS},osm", (34.76, 42.77), more=False),
            Row("+ OSM + NNJM", f"{EDITS},osm,nnjm", (34.01, 43.12), more=False),
            Row("our default features", OURS, more=False),
            Row("+ NNJM", f"{OURS},nnjm", more=False),
        ],
    ),
    "6.2": (
        "The phrase classifier as a feature",
        [
            Row("dense", DENSE, (33.50, 42.85), more=False),
            Row("+ VW, with classes", f"{DENSE},vw", (33.22, 43.07), more=False),
            Row("+ VW, with edits too", f"{DENSE},vw-edits", (33.66, 42.97), more=False),
            Row("our default features", OURS, more=False),
            Row("+ VW, with edits too", f"{OURS},vw-edits", more=False),
        ],
    ),
    "5.1": (
        "What to tune towards, and on what; CoNLL-2013 is no test of what is tuned on it",
        [
            *(
                on_dev(f"BLEU, CoNLL-2013: {n}", f, None, Tuning(metric=Bleu()))
                for n, f in SETS.items()
            ),
            *(
                on_dev(f"M2, CoNLL-2013: {name}", features, published, Tuning())
                for (name, features), published in zip(
                    SETS.items(), [40.66, None, None, 42.32], strict=True
                )
            ),
            Row("M2, mean of four folds: baseline", "", (32.20, 41.63), FOLDS_APART),
            Row("M2, mean of four folds: all dense", DENSE, (33.50, 42.85), FOLDS_APART),
        ],
    ),
    "6.3": (
        "Optimisers, with the dense features",
        [
            Row("MERT", DENSE, (33.50, 42.85), replace(FOLDS, optimizer="mert")),
            Row("PRO", DENSE, (33.68, 40.34), replace(FOLDS, optimizer="pro")),
            Row(
                "MIRA, model-best, decay 0.001",
                DENSE,
                (33.86, 42.91),
                replace(FOLDS, optimizer="mira"),
            ),
            Row("minimum risk", DENSE),
        ],
    ),
    "6.4": (
        "Sparse features",
        [
            Row("dense", DENSE, (33.50, 42.85)),
            Row("E0", f"{DENSE},E0", (35.37, 43.79)),
            Row("E1", f"{DENSE},E1", (34.74, 43.83)),
            Row("E0 + E1", f"{DENSE},E0,E1", (35.64, 44.69)),
            Row("E0C10", f"{DENSE},E0C10"),
            Row("E1C11", f"{DENSE},E1C11", (35.35, 45.61)),
            Row("E0C11", f"{DENSE},E0C11", (36.27, 45.87)),
            Row("E0C21", f"{DENSE},E0C21"),
            Row("E0C11 + E1", SPARSE, (36.04, 46.12)),
        ],
    ),
    "5.8": (
        "Native text",
        [
            Row("baseline", "", (25.07, 34.05), native=False),
            Row("+ native text", "", (32.20, 41.63)),
            Row("dense", DENSE, (28.53, 36.49), native=False),
            Row("+ native text", DENSE, (33.50, 42.85)),
        ],
    ),
    "5.9": (
        "Parallel data: one corpus, and both",
        [
            Row("dense", DENSE, (29.98, 35.94), more=False),
            Row("+ the second corpus", DENSE, (33.50, 42.85)),
        ],
    ),
    "5.10": (
        "Filling up the phrase table, which the thesis did from WikEd",
        [
            Row("dense", DENSE, (33.50, 42.85), more=False),
            Row("+ fill-up from the second corpus", DENSE, more=False, fill_up="more"),
            Row(
                "+ fill-up from artificial pairs",
                DENSE,
                (33.76, 43.96),
                more=False,
                fill_up="noise",
            ),
        ],
    ),
    "6.7": (
        "Against ten annotators",
        [
            Row("baseline", "", (32.20, 41.63, 58.95)),
            Row("best dense", DENSE, (33.50, 42.85, 60.27)),
            Row("best sparse", SPARSE, (36.04, 45.95, 62.43)),
            Row("our default features", OURS),
        ],
    ),
}

# Accuracy, precision, recall and F0.5.
TABLE_6_1 = {
    "words": (94.63, 58.77, 7.07, 23.88),
    "+ classes": (94.70, 63.43, 8.42, 27.49),
    "+ edits": (94.77, 71.97, 7.81, 27.23),
}
