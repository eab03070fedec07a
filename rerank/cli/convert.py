from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated

import typer

from rerank.cli.options import common
from rerank.cli.options.corpora import CorpusOptions
from rerank.cli.options.declaring import argument, check_standard_input, flag, one_of
from rerank.cli.options.lists import Reading
from rerank.nbest import ListOptions, NBest
from rerank.nbest.formats.json_keys import LIST_KEYS
from rerank.nbest.formats.table import holds_corpus
from rerank.nbest.reading import read_lists, read_sources, recognise_format
from rerank.nbest.writing import format_lists
from rerank.text.corpora.bea import is_essay
from rerank.text.corpora.sources import Sources
from rerank.text.corpora.writing import format_corpus
from rerank.text.files import TABLES, Kind, TextFile, field_names, first_record, write_text

_FORMATS = "source reference best m2 tsv csv jsonl bea moses"


def run(
    reader: CorpusOptions,
    reading: Reading,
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
              rerank convert pairs.xlsx --raw --to m2
              rerank convert generate.log --source test.src --to jsonl
    """
    if references and file is not None:
        raise typer.BadParameter("give either a file, or --source and --ref")
    check_standard_input([source, *(references or [file or common.STANDARD])])
    lists_are = reader.for_lists(reading)
    tokenises = reader.raw or to in ("m2", "bea")  # The other formats hold any text as it is.
    if not tokenises:
        reader.raw = False
    opened = None if references else TextFile(file or common.STANDARD)
    if opened is None:
        sentences = reader.read([], source, references)
    elif source is None and to == "source" and opened.kind in (Kind.TEXT, Kind.ESSAYS):
        sentences = reader.sources(opened)
    elif source is None and (reader.ref_columns or _is_corpus(opened, reading)):
        sentences = reader.read([opened])
    else:
        if annotator is not None:
            raise typer.BadParameter("--annotator is for a corpus, and these are n-best lists")
        lists = _read_lists(opened, source, lists_are, to)
        write_text(output, format_lists(reader.in_tokens(lists) if tokenises else lists, to))
        return
    if to in ("moses", "best"):
        raise typer.BadParameter(f"--to {to} is for n-best lists, and this is a corpus")
    write_text(output, format_corpus(sentences, to, annotator))


def _read_lists(
    file: TextFile, source: str | None, options: ListOptions, to: str
) -> Iterator[NBest]:
    sources = read_sources(source, options)
    if options.clean is None and to != "best" and _may_be_references(file, sources, options):
        options = replace(options, clean=False)
    if to == "source":
        options = replace(options, sampled=bool(options.sampled))
    only_best, need_sources = to not in ("jsonl", "moses"), to not in ("moses", "best")
    return read_lists(file, sources, options, need_sources=need_sources, only_best=only_best)


def _may_be_references(file: TextFile, sources: Sources | None, options: ListOptions) -> bool:
    """Tell whether the file has one text for each source, and no sign that a model wrote them."""
    if file.kind is Kind.TEXT and sources:
        return file.count_lines()[0] <= sources.count_lines()[1]
    if file.kind is Kind.JSON:
        return recognise_format(file) == "jsonl" and first_record(file).keys().isdisjoint(LIST_KEYS)
    return file.kind in TABLES and not options.per_source and holds_corpus(file)


def _is_corpus(file: TextFile, options: ListOptions) -> bool:
    """Tell whether a file that may hold either has corrections and not lists."""
    if options.format or options.source_key or options.hypotheses_key or options.per_source:
        return False
    if file.kind in TABLES:
        return not (options.text_key or options.score_key) and holds_corpus(file)
    if file.kind is not Kind.JSON:
        return file.kind in (Kind.M2, Kind.XML, Kind.TEXT)
    record = first_record(file)
    if recognise_format(file) != "jsonl" or not record.keys().isdisjoint(LIST_KEYS):
        return False
    return is_essay(record) or not record.keys().isdisjoint(set(field_names.REFERENCES) - {"text"})
