"""Telling which format a file of lists has."""

from typing import cast

from rerank.nbest.formats.json_lines import LIST_KEYS
from rerank.nbest.listing import ListOptions, Reader
from rerank.registry import FORMATS
from rerank.text.corpora.bea import is_essay
from rerank.text.corpora.sources import Sources
from rerank.text.files import Kind, TextFile, field_names, first_record


def find_reader(file: TextFile, options: ListOptions, sources: Sources | None) -> Reader:
    if not (name := options.format or _recognised(file)):
        file.expect("n-best lists")
    return cast(Reader, FORMATS.make(name or "", file, options, sources))


def is_corpus(file: TextFile, options: ListOptions) -> bool:
    """Whether a file that may hold either has corrections and not lists, given the options."""
    if options.format or options.source_key or options.hypotheses_key or options.per_source:
        return False
    if file.kind is not Kind.JSON:
        return file.kind in (Kind.M2, Kind.TSV, Kind.XML, Kind.TEXT)
    record = first_record(file)
    if _recognised(file) != "jsonl" or not record.keys().isdisjoint(LIST_KEYS):
        return False
    return is_essay(record) or not record.keys().isdisjoint(set(field_names.REFERENCES) - {"text"})


def _recognised(file: TextFile) -> str | None:
    return next((n for n in reversed(FORMATS.built_in) if FORMATS.load(n).recognises(file)), None)
