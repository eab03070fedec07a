from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from rerank.cli.feature_options import uses_plugins
from rerank.cli.list_options import reads_lists
from rerank.cli.options import STANDARD, Gold, Seed, as_wrong_call

if TYPE_CHECKING:
    from rerank.nbest import ListOptions
    from rerank.system import Plugins


@reads_lists(retokenize=False)
@uses_plugins
def report(
    reading: "ListOptions",
    plugins: "Plugins",
    gold: Gold,
    output: Annotated[
        str, typer.Option("--output", "-o", metavar="PAGE.html", help="The page to write.")
    ],
    hypotheses: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="HYP...",
            help="Outputs, lists, or corrections from --to jsonl; as FILE or NAME=FILE.",
        ),
    ] = None,
    model: Annotated[
        Path | None,
        typer.Option("--model", "-m", metavar="MODEL", help="Adds its choice, with the reasons."),
    ] = None,
    beta: Annotated[float, typer.Option(min=0, metavar="B", help="Of the F-score.")] = 0.5,
    csv: Annotated[
        str | None, typer.Option(metavar="FILE", help="Also write every marked edit as CSV.")
    ] = None,
    seed: Seed = 0,
) -> None:
    """Write one page of scores, charts and marked sentences, which works offline.

    \b
    Examples: rerank report a.txt b.txt --gold test.m2 -o report.html
              rerank report lists.jsonl -m fce --gold test.m2 -o report.html
    """
    from rerank.cli.system_files import distinct, parse_systems
    from rerank.metrics import M2
    from rerank.nbest.system_names import name_systems
    from rerank.report.analysis import EDIT_COLUMNS, Analysis
    from rerank.report.data_files import rows_as_csv
    from rerank.report.entries import model_entries, read_entry
    from rerank.report.page import format_page
    from rerank.system import Model
    from rerank.text import read_corpus
    from rerank.text.corpora.sources import Sources
    from rerank.text.files.inputs import TextFile, name_of
    from rerank.text.files.writing import write_text

    files = parse_systems(hypotheses or ([] if model else ["output=-"]), None, gold)
    paths = [gold, *(file.path for file in files)]
    if output == csv or any(
        Path(new).resolve() == Path(old).resolve()
        for new in (output, csv)
        if new and new != STANDARD
        for old in paths
    ):
        raise typer.BadParameter("-o and --csv need files of their own, which are not inputs")
    with as_wrong_call("--beta"):
        metric = M2(beta=beta)
    sentences = list(read_corpus(gold))
    sources = [sentence.source for sentence in sentences]
    entries = [
        read_entry(name, TextFile(file.path), Sources(name_of(gold), sources), reading)
        for name, file in zip(distinct(name_systems(files)), files, strict=True)
    ]
    size = min((len(entry.texts) for entry in entries), default=len(sources))
    entries = [entry.first(size) for entry in entries]  # Blank sentences at the end may be missing.
    if model:
        entries += list(model_entries(Model(model, plugins), files, entries, sources[:size]))
    analysis = Analysis(entries, sentences[:size], metric, seed)
    write_text(output, [format_page({"gold": Path(name_of(gold)).name, **analysis.as_data()})])
    if csv:
        write_text(csv, [rows_as_csv(EDIT_COLUMNS, list(analysis.edit_rows()))])
