"""The options of every command that reads n-best lists."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice
from typing import Annotated, Any

import typer

from rerank.cli.options import common
from rerank.cli.options.declaring import Group, Option, option, registered
from rerank.nbest import ListOptions
from rerank.nbest.reading import read_lists, read_sources
from rerank.registry import FORMATS
from rerank.text.corpora.sources import Sources
from rerank.text.files import TextFile
from rerank.text.raw_or_tokens import SAMPLE, looks_raw

_Format = Annotated[
    str | None, registered("Read this format instead of recognising it.", FORMATS, "--from")
]
_LINES = "The number of lines for each source, in lists without ids."
_COLUMN = "The column of a table that has the output, or its number."
_AS_BEAM = "Take the hypotheses as a beam, best first."
_COSTS = "Say whether a lower score is better."
_CLEAN = "Remove what models write around an answer, and drop refusals and runaways."
_DRIFT = "Map the hypotheses' spacing and quotes back to the source's tokens."


def _reading(*, retokenize: bool | None = True, raw: bool = False) -> Group:
    options = {
        "format": (_Format, None),
        "per_source": option(int | None, None, _LINES, min=1, max=10_000, metavar="N"),
        "source_key": _key("the source"),
        "hypotheses_key": _key("the list of hypotheses"),
        "text_key": _key("a hypothesis's text"),
        "text_column": option(str | None, None, _COLUMN, metavar="NAME"),
        "score_key": _key("a hypothesis's score"),
        "sampled": option(bool, False, "Take the hypotheses as samples that vote.", "--samples"),
        "as_beam": option(bool, False, _AS_BEAM, "--no-samples"),
        "costs": option(bool | None, None, _COSTS, "--costs/--no-costs"),
        "clean": option(bool | None, None, _CLEAN, "--clean/--no-clean"),
        "retokenize": option(bool | None, retokenize, _DRIFT, "--retokenize/--no-retokenize"),
    }
    if raw:
        options |= {"raw": (common.Raw, None), "source_column": (common.SourceColumn, None)}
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
ReadingAsIs = Annotated[ListOptions, _reading(retokenize=None)]


def read_given_sources(
    source: str | None, gold: str | None, reading: ListOptions
) -> Sources | None:
    if source and gold:
        raise typer.BadParameter("the gold data has the sources, so leave out --source")
    return read_sources(source, reading)


def read_given_lists(
    nbest: str, sources: Sources | None, gold: str | None, reading: ListOptions
) -> Iterator[Any]:
    """Read the lists. With `gold`, each has its gold edits, or if raw comes with its references."""
    if not gold:
        return read_lists(TextFile(nbest), sources, reading)
    from rerank.nbest.beside_gold import read_with_gold
    from rerank.text.corpora.reading import has_edits, read_corpus

    file = TextFile(gold)
    corpus, raw = read_corpus(file, raw=True, source_column=reading.source_column), reading.raw
    if raw and has_edits(file):
        raise typer.BadParameter("this gold data is tokenised, so leave out --raw")
    if raw is None and not has_edits(file):
        first = list(islice(corpus, SAMPLE))
        corpus, raw = chain(first, corpus), looks_raw([sentence.source for sentence in first])
    lists = read_with_gold(nbest, (file.name, corpus), replace(reading, raw=raw))
    if not raw:
        return lists
    return ((row, row.gold.references() or [row.source]) for row in lists if row.gold)
