from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

import typer

from rerank.cli.list_options import reads_lists
from rerank.cli.options import STANDARD, Output, References, Source, check_standard_input

if TYPE_CHECKING:
    from rerank.nbest import ListOptions


class Target(StrEnum):
    SOURCE = "source"
    REFERENCE = "reference"
    BEST = "best"
    M2 = "m2"
    TSV = "tsv"
    JSONL = "jsonl"
    BEA = "bea"
    MOSES = "moses"


@reads_lists()
def convert(
    reading: "ListOptions",
    to: Annotated[Target, typer.Option(help="What to write.")],
    file: Annotated[
        str | None, typer.Argument(metavar="[FILE]", help="A corpus, or n-best lists.")
    ] = None,
    source: Source = None,
    references: References = None,
    annotator: Annotated[
        int | None, typer.Option(metavar="ID", help="Keep this annotator's corrections only.")
    ] = None,
    output: Output = STANDARD,
) -> None:
    """Convert a corpus or n-best lists, or take out their sources or corrections.

    Lists become a corpus by way of their best hypotheses.

    \b
    Examples: rerank convert test.m2 --to source > test.src
              rerank convert --source dev.src --ref dev.ref0 --ref dev.ref1 --to m2
              rerank convert generate.log --source test.src --to jsonl
    """
    from rerank.cli.corpora import read_corpora
    from rerank.nbest.formats.recognition import is_corpus
    from rerank.nbest.reading import read_lists
    from rerank.nbest.writing import format_lists
    from rerank.text import read_corpus
    from rerank.text.corpora.sources import Sources
    from rerank.text.corpora.writing import format_corpus
    from rerank.text.files.inputs import TextFile
    from rerank.text.files.writing import write_text

    if references and file is not None:
        raise typer.BadParameter("give either a file, or --source and --ref")
    check_standard_input([source, *(references or [file or STANDARD])])
    if references:
        sentences = read_corpora([], source, references)
    elif is_corpus(opened := TextFile(file or STANDARD), reading) and source is None:
        sentences = read_corpus(opened)
    else:
        if annotator is not None:
            raise typer.BadParameter("--annotator is for a corpus, and these are n-best lists")
        sources = None if source is None else Sources.read(source)
        needed = to not in (Target.MOSES, Target.BEST)
        write_text(
            output, format_lists(read_lists(opened, sources, reading, need_sources=needed), to)
        )
        return
    if to in (Target.MOSES, Target.BEST):
        raise typer.BadParameter(f"--to {to} is for n-best lists, and this is a corpus")
    write_text(output, format_corpus(sentences, to, annotator))
