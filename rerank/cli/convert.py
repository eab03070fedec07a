from typing import Annotated

import typer

from rerank.cli.options import common
from rerank.cli.options.corpora import read_corpora
from rerank.cli.options.declaring import argument, check_standard_input, flag, one_of
from rerank.cli.options.lists import reads_lists
from rerank.nbest import ListOptions
from rerank.nbest.reading import read_lists
from rerank.nbest.recognition import is_corpus
from rerank.nbest.writing import format_lists
from rerank.text import read_corpus
from rerank.text.corpora.sources import Sources
from rerank.text.corpora.writing import format_corpus
from rerank.text.files import TextFile, write_text

_FORMATS = "source reference best m2 tsv jsonl bea moses"


@reads_lists()
def run(
    reading: ListOptions,
    to: Annotated[str, one_of(_FORMATS, "The format to write, or which sentences to take out.")],
    file: Annotated[str | None, argument("A corpus, or a file of n-best lists.", "[FILE]")] = None,
    source: common.Source = None,
    references: common.ReferenceFiles = None,
    annotator: Annotated[
        int | None, flag("Keep only this annotator's corrections.", metavar="ID")
    ] = None,
    output: common.Output = common.STANDARD,
) -> None:
    """It also takes out sources or corrections. Lists become a corpus by their best hypotheses.

    \b
    Examples: rerank convert test.m2 --to source > test.src
              rerank convert --source dev.src --ref dev.ref0 --ref dev.ref1 --to m2
              rerank convert generate.log --source test.src --to jsonl
    """
    if references and file is not None:
        raise typer.BadParameter("give either a file, or --source and --ref")
    check_standard_input([source, *(references or [file or common.STANDARD])])
    if references:
        sentences = read_corpora([], source, references)
    elif is_corpus(opened := TextFile(file or common.STANDARD), reading) and source is None:
        sentences = read_corpus(opened)
    else:
        if annotator is not None:
            raise typer.BadParameter("--annotator is for a corpus, and these are n-best lists")
        sources = None if source is None else Sources.read(source)
        needed = to not in ("moses", "best")
        write_text(
            output, format_lists(read_lists(opened, sources, reading, need_sources=needed), to)
        )
        return
    if to in ("moses", "best"):
        raise typer.BadParameter(f"--to {to} is for n-best lists, and this is a corpus")
    write_text(output, format_corpus(sentences, to, annotator))
