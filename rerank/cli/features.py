from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from rerank.cli.feature_options import computes_features
from rerank.cli.list_options import reads_lists
from rerank.cli.options import (
    STANDARD,
    Lists,
    Native,
    Objective,
    Output,
    Scheduler,
    Source,
    TopK,
    Towards,
    check_sources,
    make_metric,
)

if TYPE_CHECKING:
    from rerank.nbest import ListOptions
    from rerank.system import SelectionSettings


class Rows(StrEnum):
    HYPOTHESES = "hypotheses"
    EDITS = "edits"


class TableFormat(StrEnum):
    CSV = "csv"
    PARQUET = "parquet"
    SVMLIGHT = "svmlight"


@reads_lists()
@computes_features
def features(
    reading: "ListOptions",
    selection: "SelectionSettings",
    nbest: Lists = STANDARD,
    source: Source = None,
    model: Annotated[
        Path | None,
        typer.Option(
            "--model", "-m", metavar="MODEL", help="Adds what its parts were trained with."
        ),
    ] = None,
    native: Native = None,
    k: TopK = None,
    of: Annotated[Rows, typer.Option(help="What each row is.")] = Rows.HYPOTHESES,
    gold: Annotated[
        str | None, typer.Option(metavar="M2", help="Adds a label to each row.")
    ] = None,
    metric: Towards = Objective.M2,
    to: Annotated[
        TableFormat | None, typer.Option(help="Default: by the name of -o, or csv.")
    ] = None,
    output: Output = STANDARD,
    scheduler: Scheduler = None,
) -> None:
    """Write a table of every feature that the lists and the options allow.

    Example: rerank features lists.jsonl -m fce --gold dev.m2 -o features.parquet
    """
    from rerank.cli.gold_lists import read_with_gold
    from rerank.combine.training.feature_table import feature_tables
    from rerank.nbest import read_nbest
    from rerank.report.data_files import write_tables
    from rerank.system.training.resources import share_resources

    check_sources(nbest, source, gold, *(native or []))
    resources = share_resources(model, native or [], selection, scheduler)
    lists = (
        read_with_gold(nbest, gold, reading)
        if gold
        else ((n, None) for n in read_nbest(nbest, source, reading))
    )
    pairs = ((found.top(k), sentence) for found, sentence in lists)
    tables = feature_tables(
        pairs,
        resources,
        of_edits=of is Rows.EDITS,
        without=selection.without,
        metric=make_metric(metric),
        scheduler=scheduler,
    )
    by_name = {
        ".parquet": TableFormat.PARQUET,
        ".svm": TableFormat.SVMLIGHT,
        ".svmlight": TableFormat.SVMLIGHT,
    }
    write_tables(output, tables, to or by_name.get(Path(output).suffix, TableFormat.CSV))
