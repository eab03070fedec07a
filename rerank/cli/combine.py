from collections.abc import Iterator
from enum import StrEnum
from itertools import count
from typing import TYPE_CHECKING, Annotated

import typer

from rerank.cli.list_options import reads_lists
from rerank.cli.options import (
    STANDARD,
    CorrectionFormat,
    CorrectionsTo,
    Output,
    Source,
    check_standard_input,
)

if TYPE_CHECKING:
    from rerank.nbest import ListOptions


class Method(StrEnum):
    VOTE = "vote"


@reads_lists()
def combine(
    reading: "ListOptions",
    systems: Annotated[
        list[str],
        typer.Argument(metavar="SYS SYS...", help="Each system's output; of lists, the best."),
    ],
    source: Source = None,
    method: Annotated[Method, typer.Option(help="How to combine.")] = Method.VOTE,
    min_votes: Annotated[
        int | None,
        typer.Option(min=1, metavar="N", help="Votes that an edit needs. Default: over half."),
    ] = None,
    to: CorrectionsTo = CorrectionFormat.TEXT,
    output: Output = STANDARD,
) -> None:
    """Combine several systems' outputs by voting on their edits.

    Ties go to the system named first. With no source, the outputs are aligned to the one that is
    most like the others.

    Example: rerank combine a.txt b.txt c.txt --source source.txt
    """
    from rerank.cli.corrections import format_corrections
    from rerank.combine import Correction, vote
    from rerank.nbest.systems import read_systems
    from rerank.text.inputs import TextFile
    from rerank.text.outputs import write_text
    from rerank.text.sources import Sources

    if len(systems) < 2:
        raise typer.BadParameter("give the outputs of at least two systems")
    if min_votes is not None and min_votes > len(systems):
        raise typer.BadParameter(f"there are only {len(systems)} systems", param_hint="--min-votes")
    check_standard_input([*systems, source])
    sources = None if source is None else Sources.read(source)
    names = _distinct(systems)

    def corrections() -> Iterator[Correction]:
        for sentence, texts in read_systems(list(map(TextFile, systems)), sources, reading):
            if sentence is None and sources is None and any(texts) and to != CorrectionFormat.TEXT:
                raise typer.BadParameter(f"--to {to} gives edits of the source; give --source")
            outputs = dict(zip(names, texts, strict=True))
            yield vote("" if sources and not sentence else sentence, outputs, min_votes=min_votes)

    write_text(output, format_corrections(corrections(), to))


def _distinct(paths: list[str]) -> list[str]:
    """A file named twice votes twice, the second time as "name (2)"."""
    names: list[str] = []
    for path in paths:
        options = (path if copy == 1 else f"{path} ({copy})" for copy in count(1))
        names.append(next(name for name in options if name not in names))
    return names
