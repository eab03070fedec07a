"""The first lines of a file tell what kind it is."""

import re
from enum import Enum

from rerank._native import contains
from rerank.text.files.separators import DECLARED, find_separator


class Kind(Enum):
    """The value completes "this seems to be ..."."""

    EMPTY = "an empty file"
    M2 = "an M2 file"
    XML = "XML"
    JSON = "JSON"
    MOSES = "a Moses or Marian n-best list"
    FAIRSEQ = "a fairseq log"
    OPENNMT = "an OpenNMT log"
    ARPA = "an ARPA language model"
    MOSES_INI = "a moses.ini"
    SCORED = "hypotheses with their scores"
    WDIFF = "mined pairs in wdiff; `corpus mine --to tsv` gives a corpus"
    DUMP = "a MediaWiki dump, which `corpus mine` reads"
    TSV = "a tab-separated table"
    CSV = "a table"
    ESSAYS = "essays in the format of MultiGEC"
    TEXT = "plain text"


TABLES = (Kind.TSV, Kind.CSV, Kind.ESSAYS)
NUMBER = r"-?(?:\d+(?:\.\d+)?(?:[eE][-+]?\d+)?|inf|nan)"
LOG_LINE = r"\[\d{4}-\d\d-\d\d[ T]\d\d:\d\d.*"
"""Marian writes such lines between its results, if both go to one file."""
_MOSES = r"\d+\s*\|\|\|.*\|\|\|[^\n|]*(?:\d|\|\|\|)"

_SAMPLE_CHARACTERS, _SAMPLE_LINES = 2**18, 200
_AT_START = {
    Kind.CSV: DECLARED,
    Kind.ESSAYS: re.compile(r"### essay_id = ?\S"),
    Kind.WDIFF: re.compile(r'### \{"page":'),
    Kind.DUMP: re.compile(r"(?:<\?xml [^>]*>\s*)?<mediawiki[\s>]"),
    Kind.XML: re.compile(
        r"<\?xml |(?:<!--(?:(?!-->)[\s\S])*-->\s*|<!DOCTYPE[^>]*>\s*)*<scripts[\s>]"
    ),
    Kind.JSON: re.compile(r'\[?\s*\{\s*"[^"\n]*"\s*:\s*["\[{\dtfn-]|\[+".*\]\s*\n'),
    Kind.MOSES: re.compile(_MOSES),
}
_ANYWHERE = {
    Kind.M2: re.compile(r"^S(?: .*)?\n(?:(?:I|T\d\S*) .*\n)*A -?\d+ -?\d+\|\|\|", re.MULTILINE),
    Kind.MOSES: re.compile(rf"^0 \|\|\| .*\|\|\| .*\|\|\| {NUMBER}", re.MULTILINE),
    Kind.FAIRSEQ: re.compile(r"^H-\d+\t", re.MULTILINE),
    Kind.OPENNMT: re.compile(r"^(?:\[.*\] )?SENT \d+: (?:.*\n){1,8}.*(?:PRED|BEST HYP)", re.M),
    Kind.ARPA: re.compile(r"^\\data\\\s+ngram ", re.MULTILINE),
    Kind.MOSES_INI: re.compile(r"^\[feature\]\s*$(?s:.*)^\[weight\]\s*$", re.MULTILINE),
}
_HINTS = {
    Kind.M2: "|||",
    Kind.MOSES: "\n0 |||",
    Kind.FAIRSEQ: "H-",
    Kind.OPENNMT: "SENT ",
    Kind.ARPA: "\\data\\",
    Kind.MOSES_INI: "[feature]",
}
"""Looking for these first is far quicker than trying a pattern at every line.

Python's own `in` takes ten times as long as `contains`.
"""
_SCORED = re.compile(
    rf"^{NUMBER} \|\|\||^[^\t]*\t(?:tensor\()?(?=0\b|\S*[.-]){NUMBER}\)?\s*$"
    r"|\|\|\| (\d+-\d+ ?)+$"
)


def guess_kind(start: str, name: str = "") -> Kind:
    """Return the kind of a file that begins with this text."""
    start = start[:_SAMPLE_CHARACTERS].lstrip("\n")
    lines = [line for line in start.split("\n", _SAMPLE_LINES)[:_SAMPLE_LINES] if line.strip()]
    if not lines:
        return Kind.EMPTY
    for kind, pattern in _AT_START.items():
        if pattern.match(start.lstrip()):
            return kind
    for kind, pattern in _ANYWHERE.items():
        if contains(start, _HINTS[kind]) and pattern.search(start):
            return kind
    # An M2 file whose sentences are all correct needs no A lines.
    if all(line.startswith("S ") for line in lines) and "\n\n" in start:
        return Kind.M2
    if all(_SCORED.search(line) for line in lines):
        return Kind.SCORED
    tabbed = sum("\t" in line.strip() for line in lines)
    if 2 * tabbed >= len(lines):
        return Kind.TSV
    return {None: Kind.TEXT, "\t": Kind.TSV}.get(find_separator(start, name), Kind.CSV)
