"""Score the CoNLL-2014 submissions, beside the published figures.

Usage: conll14_shared_task.py official-2014.combined.m2 OUTPUTS

OUTPUTS is a directory with a file for each team, named after it, as collected by Grundkiewicz,
Junczys-Dowmunt and Gillian (2015).
"""

import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

from rerank import RerankError
from rerank.metrics import M2, Gleu, IMeasure
from rerank.report import Table
from rerank.text import read_m2, read_sentences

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
    "I is with annotators unmixed, as today's official scorer counts it. The paper does not say",
    "which version it ran. Ties between references can explain the gap: breaking them by order",
    "alone lowers I by 0.06 to 0.16.",
]


def show(title: str, names: Sequence[str], rows: Iterable[list[str]], notes: Sequence[str]) -> None:
    headings = ["team", *(heading for name in names for heading in (name, "published"))]
    print(title, Table(headings, list(rows), notes=notes).as_text(), sep="\n\n")


def row(team: str, ours: Sequence[float] | None, published: Sequence[float]) -> list[str]:
    found = [f"{value:.2f}" for value in ours] if ours else ["-"] * len(published)
    return [
        team,
        *(
            cell
            for pair in zip(found, published, strict=True)
            for cell in (pair[0], f"{pair[1]:.2f}")
        ),
    ]


def main(gold_file: Path, directory: Path) -> None:
    gold = list(read_m2(gold_file))
    released = [team for team in SHARED_TASK if team in YUAN or (directory / team).exists()]
    outputs = {team: list(read_sentences(directory / team)) for team in released}
    m2 = {team: M2().score(texts, gold) for team, texts in outputs.items()}
    ours = {team: (score.precision, score.recall, score.score) for team, score in m2.items()}
    show(
        "The CoNLL-2014 shared task, without alternative answers",
        ["precision", "recall", "F0.5"],
        (row(team, ours.get(team), published) for team, published in SHARED_TASK.items()),
        [f"There is no output of {team}." for team in SHARED_TASK if team not in outputs],
    )
    metrics = [Gleu(), M2(), IMeasure(mixed=False)]
    show(
        "Its top three, as Yuan et al. measured them",
        [metric.label for metric in metrics],
        (row(t, [m.score(outputs[t], gold).score for m in metrics], YUAN[t]) for t in YUAN),
        DIFFERENCES,
    )


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    try:
        main(Path(sys.argv[1]), Path(sys.argv[2]))
    except RerankError as error:
        sys.exit(f"error: {error}")
