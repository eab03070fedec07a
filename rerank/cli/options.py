"""Options that mean the same in every command."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from rerank.errors import InputError

if TYPE_CHECKING:
    from rerank.metrics import Metric

STANDARD = "-"


class CorrectionFormat(StrEnum):
    TEXT = "text"
    M2 = "m2"
    JSONL = "jsonl"


class Objective(StrEnum):
    M2 = "m2"
    GLEU = "gleu"
    IMEASURE = "imeasure"
    BLEU = "bleu"


def make_metric(name: str) -> "Metric":
    """With its default settings."""
    from rerank.metrics import M2, Bleu, Gleu, IMeasure, Meteor

    kinds: list[type[Metric]] = [M2, Gleu, IMeasure, Bleu, Meteor]
    return next(kind for kind in kinds if kind.name == name)()


def _probability(value: float | None) -> float | None:
    if value is not None and not 0 <= value <= 1:
        raise typer.BadParameter("it must be from 0 to 1")
    return value


def _size(text: str) -> int:
    found = re.fullmatch(r"(\d{1,6}(?:\.\d+)?) ?([MGT])(?:I?B)?", text.upper())
    if not found or (size := int(float(found[1]) * 1024 ** (2 + "MGT".index(found[2])))) < 2**27:
        raise typer.BadParameter("expected a size such as 500M or 4G, of at least 128M")
    return size


Output = Annotated[
    str,
    typer.Option(
        "--output", "-o", metavar="FILE", show_default=False, help="Default: standard output."
    ),
]
ModelOutput = Annotated[
    Path, typer.Option("--output", "-o", metavar="MODEL", help="The directory to make or update.")
]
SameAsArgument = Annotated[
    Path | None, typer.Option("--model", "-m", metavar="MODEL", help="The same as the argument.")
]
Gold = Annotated[str, typer.Option(metavar="M2", help="The gold edits of the sources.")]
Systems = Annotated[
    list[str],
    typer.Argument(
        metavar="SYS SYS...",
        help="Each system's output, as FILE or NAME=FILE: text, M2, or lists, whose best count.",
    ),
]
Jobs = Annotated[
    int | None,
    typer.Option(min=1, metavar="N", help="Cores to use; never changes a result. Default: all."),
]
Scheduler = Annotated[
    str | None,
    typer.Option(
        metavar="ADDRESS", help="Run on this Dask cluster, which must see the same files."
    ),
]
Memory = Annotated[
    int | None,
    typer.Option(
        parser=_size,
        metavar="SIZE",
        help="Such as 4G. Estimate language models within this, with files in $TMPDIR.",
    ),
]
Dev = Annotated[str, typer.Option(metavar="M2", help="Sentences to tune on, not in the corpus.")]
Native = Annotated[
    list[str] | None,
    typer.Option(
        metavar="FILE", help="Correct text, or an ARPA, rerank or KenLM model. May be repeated."
    ),
]
Towards = Annotated[Objective, typer.Option(help="What makes one correction better than another.")]
Lists = Annotated[str, typer.Argument(metavar="[NBEST]", help="N-best lists.")]
TopK = Annotated[
    int | None,
    typer.Option(
        "--k",
        min=1,
        metavar="K",
        help="Use the K best only. Default: all, or what -m learnt on.",
    ),
]
Seed = Annotated[int, typer.Option(min=0, metavar="N", help="For everything random.")]
Ranks = Annotated[
    int | None,
    typer.Option(
        "--k",
        min=2,
        max=64,
        metavar="K",
        help="With one file of lists: combine their K best. Default: 10.",
    ),
]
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
Raw = Annotated[
    bool, typer.Option("--raw", help="The text is not tokenised; the output keeps its spacing.")
]
CorrectionsTo = Annotated[
    CorrectionFormat,
    typer.Option("--to", help="jsonl gives each edit's span, confidence and origin."),
]


@contextmanager
def as_wrong_call(hint: str | None = None) -> Iterator[None]:
    """Around code that checks the values of options."""
    try:
        yield
    except InputError as error:
        raise typer.BadParameter(str(error), param_hint=hint) from None


def one_model(argument: Path | None, option: Path | None) -> Path | None:
    if argument and option:
        raise typer.BadParameter("name the model once, with or without -m")
    return argument or option


def check_standard_input(paths: Iterable[str | None]) -> None:
    if sum(path == STANDARD for path in paths) > 1:
        raise typer.BadParameter("only one file can come from standard input")


def check_sources(
    lists: str, source: str | None, gold: str | None, *others: str, raw: bool = False
) -> None:
    if raw and gold:
        raise typer.BadParameter("gold data is tokenised, so leave out --raw")
    if source and gold:
        raise typer.BadParameter("the gold data has the sources, so leave out --source")
    check_standard_input([lists, source, gold, *others])
