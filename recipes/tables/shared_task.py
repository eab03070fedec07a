"""The submissions to the CoNLL-2014 shared task, scored again."""

from collections.abc import Iterator

from recipes.bench import Bench
from recipes.results import Cell, Result, beside, with_published
from rerank.metrics import M2, Gleu, IMeasure

# Precision, recall and F0.5: Table 2.1 of Grundkiewicz's thesis (2017).
SHARED_TASK = {
    "CAMB": (39.71, 30.10, 37.33),
    "CUUI": (41.78, 24.88, 36.79),
    "AMU": (41.62, 21.40, 35.01),
    "POST": (34.51, 21.73, 30.88),
    "NTHU": (35.08, 18.85, 29.92),
    "RAC": (33.14, 14.99, 26.68),
    "UMC": (31.27, 14.46, 25.37),
    "PKU": (32.21, 13.65, 25.32),
    "NARA": (21.57, 29.38, 22.78),
    "SJTU": (30.11, 5.10, 15.19),
    "UFC": (70.00, 1.72, 7.84),
    "IPN": (11.28, 2.85, 7.09),
    "IITB": (30.77, 1.39, 5.90),
}
# GLEU, F0.5 and I: Table 6 of Yuan, Briscoe and Felice (2016).
YUAN = {"CAMB": (64.32, 37.33, -5.58), "CUUI": (64.64, 36.79, -3.91), "AMU": (64.56, 35.01, -3.31)}
DIFFERENCES = [
    "Their GLEU is the 2015 version. Ours is the 2016 revision that JFLEG uses, on another scale.",
    "I is with annotators unmixed, as today's official scorer counts it. The paper does not say"
    " which version it ran. Ties between references can explain the gap: breaking them by order"
    " alone lowers I by 0.06 to 0.16.",
]


def tables(bench: Bench) -> Iterator[Result]:
    gold, outputs = bench.data.corpus("conll14"), bench.data.outputs("submissions")
    rows: list[list[Cell]] = []
    for team, published in SHARED_TASK.items():
        score = M2().score(outputs[team], gold) if team in outputs else None
        ours = (score.precision, score.recall, score.score) if score else [None] * 3
        rows.append([team, *beside(ours, published)])
    yield Result(
        "shared-task",
        "The CoNLL-2014 shared task",
        ["team", *with_published("P", "R", "F0.5")],
        rows,
        "the released outputs, scored without alternative answers",
        "Grundkiewicz (2017), Table 2.1",
        [f"There is no output of {team}." for team in SHARED_TASK if team not in outputs],
    )
    metrics = [Gleu(), M2(), IMeasure(mixed=False)]
    rows = [
        [team, *beside([metric.score(outputs[team], gold).score for metric in metrics], published)]
        for team, published in YUAN.items()
        if team in outputs
    ]
    yield Result(
        "shared-task-top",
        "The top three of 2014, by three metrics",
        ["team", *with_published("GLEU", "F0.5", "I")],
        rows,
        "the released outputs",
        "Yuan et al. (2016), Table 6",
        DIFFERENCES,
    )
