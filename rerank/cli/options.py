"""Options that mean the same in every command."""

from collections.abc import Iterable
from enum import StrEnum
from typing import Annotated

import typer

STANDARD = "-"


class CorrectionFormat(StrEnum):
    TEXT = "text"
    M2 = "m2"
    JSONL = "jsonl"


def _probability(value: float | None) -> float | None:
    if value is not None and not 0 <= value <= 1:
        raise typer.BadParameter("it must be from 0 to 1")
    return value


Output = Annotated[
    str,
    typer.Option(
        "--output", "-o", metavar="FILE", show_default=False, help="Default: standard output."
    ),
]
Jobs = Annotated[
    int | None,
    typer.Option(min=1, metavar="N", help="Threads; never changes a result. Default: all cores."),
]
Dev = Annotated[str, typer.Option(metavar="M2", help="Sentences to tune on, not in the corpus.")]
Seed = Annotated[int, typer.Option(min=0, metavar="N", help="For everything random.")]
Threshold = Annotated[
    float | None,
    typer.Option(
        metavar="T",
        callback=_probability,
        help="The least confidence, from 0 to 1; higher gives fewer and surer edits.",
    ),
]
Source = Annotated[
    str | None,
    typer.Option(metavar="FILE", help="The source sentences, one a line or as a corpus."),
]
References = Annotated[
    list[str] | None,
    typer.Option(
        "--ref", metavar="FILE", help="Corrections of --source, line by line. May be repeated."
    ),
]
CorrectionsTo = Annotated[
    CorrectionFormat,
    typer.Option("--to", help="jsonl gives each edit's span, confidence and origin."),
]


def check_standard_input(paths: Iterable[str | None]) -> None:
    if sum(path == STANDARD for path in paths) > 1:
        raise typer.BadParameter("only one file can come from standard input")
