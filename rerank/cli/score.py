from typing import Annotated

import typer

from rerank.cli.options import common
from rerank.cli.options.corpora import CorpusOptions
from rerank.cli.options.declaring import argument, flag, one_of
from rerank.cli.options.lists import ReadingAsIs
from rerank.cli.options.metrics import Metrics
from rerank.metrics.evaluation import Plan, evaluate
from rerank.nbest.beside_gold import read_beside_gold
from rerank.report.scores import score_table
from rerank.text.files import format_record, name_of, write_text


def run(
    reader: CorpusOptions,
    reading: ReadingAsIs,
    metrics: Metrics,
    hypotheses: Annotated[
        list[str] | None,
        argument("The outputs or lists to score, each as FILE or NAME=FILE.", "[HYP]..."),
    ] = None,
    gold: common.GoldOrPairs = None,
    source: common.Source = None,
    references: common.ReferenceFiles = None,
    intervals: Annotated[bool, flag("Add 95% bootstrap intervals.", "--intervals")] = False,
    baseline: Annotated[
        str | None, flag("Test each system against this one.", metavar="HYP")
    ] = None,
    resamples: Annotated[
        int, flag("The number of bootstrap samples.", min=100, metavar="N")
    ] = 1000,
    seed: common.Seed = 0,
    by: Annotated[str | None, one_of("type sentence", "Score each error type or sentence.")] = None,
    to: Annotated[str, one_of("table markdown latex json", "The form of the result.")] = "table",
    as_json: common.AsJson = False,
    output: common.Output = common.STANDARD,
) -> None:
    """\b
    Examples: rerank score output.txt --gold test.m2
              rerank score new.txt --baseline old.txt --gold test.m2 --intervals
              rerank score output.txt --source test.src --ref test.ref0 --metric gleu
              rerank score output.txt --gold pairs.csv --raw
    """
    given = dict.fromkeys([*([baseline] if baseline else []), *(hypotheses or [common.STANDARD])])
    files = common.parse_systems(list(given), None, gold, source, *(references or []))
    if (gold is None) == (source is None):
        raise typer.BadParameter("give either --gold, or --source and --ref")
    if by and (intervals or baseline):
        raise typer.BadParameter("--intervals and --baseline are for whole files, not for --by")
    if baseline and len(files) < 2:
        raise typer.BadParameter("give a system to test against the baseline")
    if as_json and to not in ("table", "json"):
        raise typer.BadParameter(f"give either --json or --to {to}")
    plan = Plan(
        intervals=intervals,
        baseline=0 if baseline else None,
        by_type=by == "type",
        by_sentence=by == "sentence",
        samples=resamples,
        seed=seed,
    )
    reader.output_column = reading.text_key
    if source and not references and not any(metric.needs_references for metric in metrics):
        corpus = name_of(source), reader.sources(source)
    else:
        corpus = reader.gold(gold, source, references)
    reading = reader.for_outputs(reading)
    as_edits = [metric.name for metric in metrics] == ["errant"]
    paths, names = [file.path for file in files], [file.name or file.path for file in files]
    outputs = read_beside_gold(paths, corpus, reading, edits_allowed=as_edits)
    records = evaluate(outputs.rows, names, metrics, plan)
    for record in records:
        mapped = outputs.mapped[names.index(record["hypothesis"])]
        record["signature"] = reader.signed(record["signature"], mapped)
    table = score_table(records, metrics)
    forms = {"table": table.as_text, "markdown": table.as_markdown, "latex": table.as_latex}
    write_text(output, map(format_record, records) if as_json or to == "json" else [forms[to]()])
