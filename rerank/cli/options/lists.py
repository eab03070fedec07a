"""The options of every command that reads n-best lists."""

from collections.abc import Callable, Iterator
from typing import Annotated, Any

import typer

from rerank.cli.options import common
from rerank.cli.options.corpora import CorpusReader, SourceColumn
from rerank.cli.options.declaring import Command, option, option_group, registered
from rerank.nbest import ListOptions
from rerank.nbest.beside_gold import read_with_gold
from rerank.nbest.reading import read_packed
from rerank.registry import FORMATS
from rerank.text import read_corpus
from rerank.text.corpora.reading import has_edits
from rerank.text.files import TextFile

_Format = Annotated[
    str | None, registered("Read this format instead of recognising it.", FORMATS, flags=["--from"])
]
_LINES = "The number of lines for each source, in lists without ids."
_COLUMN = "The column of a table that has the output, or its number."
_AS_BEAM = "Take the hypotheses as a beam, even if they look like samples."
_CLEAN = "Remove what models write around an answer, and drop refusals and runaways."
_DRIFT = "Map the hypotheses' spacing and quotes back to the source's tokens."


def reads_lists(
    *, retokenize: bool = True, raw: bool = False, clean: bool = True
) -> Callable[[Command], Command]:
    """Give a command these options, with `raw` also --raw, and pass them to it as `reading`."""
    options = {
        "format": (_Format, None),
        "per_source": option(int | None, None, _LINES, min=1, max=10_000, metavar="N"),
        "source_key": _key("the source"),
        "hypotheses_key": _key("the list of hypotheses"),
        "text_key": _key("a hypothesis's text"),
        "text_column": option(str | None, None, _COLUMN, metavar="NAME"),
        "score_key": _key("a hypothesis's score, where higher is better"),
        "sampled": option(bool, False, "Take the hypotheses as samples that vote.", "--samples"),
        "as_beam": option(bool, False, _AS_BEAM, "--no-samples"),
        "clean": option(bool | None, (retokenize and clean) or None, _CLEAN, "--clean/--no-clean"),
        "retokenize": option(bool, retokenize, _DRIFT),
    }
    if raw:
        options |= {"raw": (common.Raw, False), "source_column": (SourceColumn, None)}
    return option_group("reading", _options, options)


def _options(sampled: bool, as_beam: bool, text_column: str | None, **rest: Any) -> ListOptions:
    if sampled and as_beam:
        raise typer.BadParameter("give --samples or --no-samples, not both")
    rest["text_key"] = text_column or rest["text_key"]
    return ListOptions(sampled=sampled if sampled or as_beam else None, **rest)


def _key(what: str) -> tuple[Any, Any]:
    return option(str | None, None, f"The JSON key or the column that holds {what}.", metavar="KEY")


def read_given_lists(
    nbest: str, source: str | None, gold: str | None, reading: ListOptions
) -> Iterator[Any]:
    """The lists, or with `gold`, each with its gold edits."""
    if source and gold:
        raise typer.BadParameter("the gold data has the sources, so leave out --source")
    if gold and reading.raw:
        if has_edits(file := TextFile(gold)):
            raise typer.BadParameter("this gold data is tokenised, so leave out --raw")
        corpus = read_corpus(file, raw=True, source_column=reading.source_column)
        pairs = read_with_gold(nbest, (file.name, corpus), reading)
        return ((found, own.references() or [own.source]) for found, own in pairs)
    if gold:
        reader = CorpusReader(source_column=reading.source_column, guesses=False)
        return read_with_gold(nbest, reader.gold(gold), reading)
    return read_packed(nbest, source, reading)
