"""The options of every command that reads n-best lists."""

from collections.abc import Iterator
from typing import Annotated, Any

import typer

from rerank.cli.options import common
from rerank.cli.options.declaring import Group, Option, option, registered
from rerank.nbest import ListOptions, read_nbest
from rerank.registry import FORMATS
from rerank.text.files import TextFile

_Format = Annotated[
    str | None, registered("Read this format instead of recognising it.", FORMATS, "--from")
]
_LINES = "The number of lines for each source, in lists without ids."
_COLUMN = "The column of a table that has the output, or its number."
_AS_BEAM = "Take the hypotheses as a beam, even if they look like samples."
_CLEAN = "Remove what models write around an answer, and drop refusals and runaways."
_DRIFT = "Map the hypotheses' spacing and quotes back to the source's tokens."


def _reading(*, retokenize: bool = True, raw: bool = False, clean: bool = True) -> Group:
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
        options |= {"raw": (common.Raw, False), "source_column": (common.SourceColumn, None)}
    return Group(_options, options)


def _options(sampled: bool, as_beam: bool, text_column: str | None, **rest: Any) -> ListOptions:
    if sampled and as_beam:
        raise typer.BadParameter("give --samples or --no-samples, not both")
    rest["text_key"] = text_column or rest["text_key"]
    return ListOptions(sampled=sampled if sampled or as_beam else None, **rest)


def _key(what: str) -> Option:
    return option(str | None, None, f"The JSON key or the column that holds {what}.", metavar="KEY")


Reading = Annotated[ListOptions, _reading()]
ReadingRaw = Annotated[ListOptions, _reading(raw=True)]
ReadingAsIs = Annotated[ListOptions, _reading(retokenize=False)]
ReadingUncleaned = Annotated[ListOptions, _reading(clean=False)]


def read_given_lists(
    nbest: str, source: str | None, gold: str | None, reading: ListOptions
) -> Iterator[Any]:
    """Read the lists. With `gold`, each has its gold edits, or if raw comes with its references."""
    if not gold:
        return read_nbest(nbest, source, reading)
    from rerank.cli.options.corpora import CorpusReader
    from rerank.nbest.beside_gold import read_with_gold
    from rerank.text.corpora.reading import has_edits, read_corpus

    if source:
        raise typer.BadParameter("the gold data has the sources, so leave out --source")
    if reading.raw:
        file = TextFile(gold)
        if has_edits(file):
            raise typer.BadParameter("this gold data is tokenised, so leave out --raw")
        corpus = read_corpus(file, raw=True, source_column=reading.source_column)
        lists = read_with_gold(nbest, (file.name, corpus), reading)
        return ((row, row.gold.references() or [row.source]) for row in lists if row.gold)
    reader = CorpusReader(source_column=reading.source_column, guesses=False)
    return read_with_gold(nbest, reader.gold(gold), reading)
