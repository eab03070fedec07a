"""The table of n-best formats, and recognising them."""

from collections.abc import Callable, Iterator
from enum import Enum, auto
from typing import NamedTuple

from rerank.errors import InputError
from rerank.nbest.formats.fairseq import read_fairseq
from rerank.nbest.formats.json_lines import LIST_KEYS, is_ours, read_json_lines
from rerank.nbest.formats.moses import read_moses
from rerank.nbest.formats.openai import is_openai, read_openai
from rerank.nbest.formats.opennmt import read_opennmt
from rerank.nbest.formats.sockeye import is_sockeye, read_sockeye
from rerank.nbest.formats.text import SCORE_FIRST, read_ctranslate2, read_text
from rerank.nbest.listing import Listing, ListOptions, Request
from rerank.text.corpora.bea import is_essay
from rerank.text.files import field_names
from rerank.text.files.inputs import TextFile
from rerank.text.files.json_lines import first_record
from rerank.text.files.kinds import Kind


class Text(Enum):
    """What the hypotheses of a format are like."""

    PLAIN = auto()
    MARKED = auto()
    """Perhaps with subword marks, escapes and <unk>."""
    CHAT = auto()
    """Perhaps with comments around them."""


class Format(NamedTuple):
    read: Callable[[Request], Iterator[Listing]]
    text: Text
    has_ids: bool
    """If so, a sentence may have no list; if not, that is a mismatch of lengths."""


FORMATS = {
    "jsonl": Format(read_json_lines, Text.PLAIN, has_ids=False),
    "moses": Format(read_moses, Text.MARKED, has_ids=True),
    "marian": Format(read_moses, Text.MARKED, has_ids=True),
    "fairseq": Format(read_fairseq, Text.MARKED, has_ids=True),
    "sockeye": Format(read_sockeye, Text.MARKED, has_ids=True),
    "ctranslate2": Format(read_ctranslate2, Text.MARKED, has_ids=False),
    "opennmt": Format(read_opennmt, Text.MARKED, has_ids=True),
    "openai": Format(read_openai, Text.CHAT, has_ids=False),
    "text": Format(read_text, Text.MARKED, has_ids=False),
}

_BY_KIND = {
    Kind.MOSES: "moses",
    Kind.FAIRSEQ: "fairseq",
    Kind.OPENNMT: "opennmt",
    Kind.TEXT: "text",
    Kind.EMPTY: "jsonl",
}


def find_format(file: TextFile, name: str | None) -> Format:
    name = name or _recognise(file)
    if name not in FORMATS:
        raise InputError(f"there is no n-best format {name}; there are {', '.join(FORMATS)}")
    if name == "openai" and "custom_id" in first_record(file):
        return FORMATS[name]._replace(has_ids=True)
    if name == "jsonl" and not is_ours(first_record(file)):
        return FORMATS[name]._replace(text=Text.MARKED)
    return FORMATS[name]


def is_corpus(file: TextFile, options: ListOptions) -> bool:
    """Whether a file that may hold either has corrections and not lists, given the options."""
    if options.format or options.source_key or options.hypotheses_key or options.per_source:
        return False
    if file.kind is not Kind.JSON:
        return file.kind in (Kind.M2, Kind.TSV, Kind.XML, Kind.TEXT)
    record = first_record(file)
    if is_sockeye(record) or is_openai(record) or not record.keys().isdisjoint(LIST_KEYS):
        return False
    return is_essay(record) or not record.keys().isdisjoint(set(field_names.REFERENCES) - {"text"})


def _recognise(file: TextFile) -> str:
    file.expect("n-best lists", Kind.JSON, Kind.SCORED, *_BY_KIND)
    if file.kind is Kind.JSON:
        record = first_record(file)
        return "sockeye" if is_sockeye(record) else "openai" if is_openai(record) else "jsonl"
    if file.kind is Kind.SCORED:
        return "ctranslate2" if SCORE_FIRST.match(file.start) else "opennmt"
    return _BY_KIND[file.kind]
