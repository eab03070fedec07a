from pathlib import Path
from typing import Annotated

import typer

from rerank import system
from rerank.cli.options import common
from rerank.cli.options.declaring import argument, flag, model_flag
from rerank.cli.options.features import uses_plugins
from rerank.cli.options.lists import reads_lists
from rerank.cli.options.verifier import WithVerifier
from rerank.metrics import M2
from rerank.nbest import ListOptions
from rerank.nbest.system_names import distinct, name_systems
from rerank.system import Plugins
from rerank.text import read_corpus
from rerank.text.corpora.sources import Sources
from rerank.text.files import TextFile, name_of, write_text


@reads_lists(retokenize=False)
@uses_plugins
def run(
    reading: ListOptions,
    plugins: Plugins,
    gold: common.Gold,
    output: common.PageOutput,
    hypotheses: Annotated[
        list[str] | None, argument("Outputs, lists or corrections, as FILE or NAME=FILE.", "HYP...")
    ] = None,
    model: Annotated[Path | None, model_flag("Add this model's choice, with its reasons.")] = None,
    verifier: WithVerifier = None,
    beta: Annotated[float, flag("The weight of recall in the F-score.", min=0, metavar="B")] = 0.5,
    csv: Annotated[
        str | None, flag("Also write every marked edit to this CSV file.", metavar="FILE")
    ] = None,
    seed: common.Seed = 0,
) -> None:
    """\b
    Examples: rerank report a.txt b.txt --gold test.m2 -o report.html
              rerank report lists.jsonl -m fce --gold test.m2 -o report.html
    """
    from rerank.report.analysis import EDIT_COLUMNS, Analysis
    from rerank.report.data_files import rows_as_csv
    from rerank.report.entries import model_entries, read_entry, verified_entries
    from rerank.report.page import format_page

    files = common.parse_systems(hypotheses or ([] if model else ["output=-"]), None, gold)
    paths = [gold, *(file.path for file in files)]
    if output == csv or any(
        Path(new).resolve() == Path(old).resolve()
        for new in (output, csv)
        if new and new != common.STANDARD
        for old in paths
    ):
        raise typer.BadParameter("-o and --csv need files of their own, which are not inputs")
    with common.as_wrong_call("--beta"):
        metric = M2(beta=beta)
    sentences = list(read_corpus(gold))
    sources = [sentence.source for sentence in sentences]
    entries = [
        read_entry(name, TextFile(file.path), Sources(name_of(gold), sources), reading)
        for name, file in zip(distinct(name_systems(files)), files, strict=True)
    ]
    size = min((len(entry.texts) for entry in entries), default=len(sources))
    entries = [entry.first(size) for entry in entries]  # Blank sentences at the end may be missing.
    given, sources = list(entries), sources[:size]
    if model:
        entries += model_entries(system.Model(model, plugins), files, given, sources)
    if verifier:
        entries += verified_entries(verifier, given, sources)
    analysis = Analysis(entries, sentences[:size], metric, seed)
    write_text(output, [format_page({"gold": Path(name_of(gold)).name, **analysis.as_data()})])
    if csv:
        write_text(csv, [rows_as_csv(EDIT_COLUMNS, list(analysis.edit_rows()))])
