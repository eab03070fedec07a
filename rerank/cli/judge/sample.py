from dataclasses import replace
from typing import Annotated

from rerank.cli.options import common
from rerank.cli.options.declaring import flag
from rerank.cli.options.lists import Reading
from rerank.nbest.side_by_side import read_outputs
from rerank.nbest.system_names import distinct, name_systems
from rerank.text.corpora.sources import Sources
from rerank.text.files import Kind, TextFile, write_text


def run(
    reading: Reading,
    systems: common.SystemFiles,
    source: Annotated[
        str, flag("The source sentences, one a line or as a corpus.", metavar="FILE")
    ],
    output: common.PageOutput,
    size: Annotated[
        int, flag("The number of sentences to ask about.", min=1, max=10_000, metavar="N")
    ] = 100,
    shown: Annotated[
        int, flag("The number of outputs to show for a sentence.", min=2, max=9, metavar="M")
    ] = 5,
    with_input: Annotated[
        bool, flag("Rank the source too, as the system INPUT.", "--input/--no-input")
    ] = True,
    seed: common.Seed = 0,
) -> None:
    """Example: rerank judge sample a.txt b.txt c.txt --source source.txt -o judge.html"""
    from rerank.judge import sample_items
    from rerank.judge.rankings import INPUT
    from rerank.report.ranking_page import format_ranking_page

    files = common.parse_systems(systems, None, source)
    opened, names = [TextFile(file.path) for file in files], distinct(name_systems(files))
    if reading.clean is None and all(file.kind is Kind.TEXT for file in opened):
        reading = replace(reading, clean=False)  # Judges see plain output as it was written.
    rows = list(read_outputs(opened, names, Sources.read(source), reading))
    sources = [row.source for row in rows]
    outputs = [{INPUT: row.source, **row.outputs} if with_input else row.outputs for row in rows]
    items = sample_items(outputs, size, shown=shown, seed=seed)
    write_text(output, [format_ranking_page(sources, items)])
