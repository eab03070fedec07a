from pathlib import Path
from typing import Annotated

import typer

from rerank.cli.options import common
from rerank.cli.options.corpora import CorpusOptions
from rerank.cli.options.declaring import flag, model_flag, one_of
from rerank.cli.options.features import Features
from rerank.cli.options.lists import Reading
from rerank.metrics.naming import make_metric
from rerank.nbest import read_nbest
from rerank.nbest.beside_gold import read_with_gold

_BY_SUFFIX = {".parquet": "parquet", ".svm": "svmlight", ".svmlight": "svmlight"}


def run(
    reader: CorpusOptions,
    reading: Reading,
    selection: Features,
    nbest: common.Lists = common.STANDARD,
    source: common.Source = None,
    model: Annotated[
        Path | None, model_flag("Add the features that this model was trained with.")
    ] = None,
    native: common.Native = None,
    k: common.Best = None,
    of: Annotated[
        str, one_of("hypotheses edits", "Write a row for each hypothesis, or for each edit.")
    ] = "hypotheses",
    gold: Annotated[str | None, flag("Label each row by these gold edits.", metavar="M2")] = None,
    metric: common.Towards = "m2",
    to: Annotated[
        str | None,
        one_of(
            "csv parquet svmlight",
            "The output format. It is csv, unless the name of -o shows another.",
        ),
    ] = None,
    output: common.Output = common.STANDARD,
    scheduler: common.Scheduler = None,
) -> None:
    """The table has every feature that the lists and the options allow.

    Example: rerank features lists.jsonl -m fce --gold dev.m2 -o features.parquet
    """
    from rerank.combine.training.feature_table import feature_tables
    from rerank.report.data_files import write_tables
    from rerank.system.resources import share_resources

    reader.follow(model)
    if gold and source:
        raise typer.BadParameter("the gold data has the sources, so leave out --source")
    if gold:
        lists = read_with_gold(nbest, reader.gold(gold), reader.for_outputs(reading))
    else:
        lists = reader.in_tokens(read_nbest(nbest, source, reader.for_lists(reading)))
    resources = share_resources(model, native or [], selection, scheduler)
    tables = feature_tables(
        (record.top(k) for record in lists),
        resources,
        of_edits=of == "edits",
        without=selection.without,
        metric=make_metric(metric),
        scheduler=scheduler,
    )
    write_tables(output, tables, to or _BY_SUFFIX.get(Path(output).suffix, "csv"))
