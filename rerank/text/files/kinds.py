"""The first lines of a file tell what kind it is."""

import csv
import io
import re
from collections import Counter
from enum import Enum
from itertools import islice

from rerank._native import contains, word_overlap
from rerank.text.files.column_names import is_header

DECLARED = re.compile(r'"?sep=(.)"?\n')
"""A first line may declare the separator, as Excel allows."""
ESSAY = re.compile(r"### essay_id ?= ?(\S.*)")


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
    SHEET = "a workbook or a Parquet file"
    ESSAYS = "essays in the format of MultiGEC"
    QUOTED = "strings in JSON; write one sentence a line, without the quotes"
    TEXT = "plain text"


TABLES = (Kind.TSV, Kind.CSV, Kind.SHEET, Kind.ESSAYS)
NUMBER = r"-?(?:\d+(?:\.\d+)?(?:[eE][-+]?\d+)?|inf|nan)"
LOG_LINE = r"\[\d{4}-\d\d-\d\d[ T]\d\d:\d\d.*"
"""Marian writes such lines between its results, if both go to one file."""
_MOSES = r"\d+\s*\|\|\|.*\|\|\|[^\n|]*(?:\d|\|\|\|)"

EVENTS = re.compile(r'(?:(?:event|id|retry)?:.*\n+){0,50}data: ?\{"')
"""Server-sent events have JSON after "data:"."""

_SAMPLE_CHARACTERS, _SAMPLE_LINES = 2**18, 200
_AT_START = {
    Kind.CSV: DECLARED,
    Kind.ESSAYS: ESSAY,
    Kind.WDIFF: re.compile(r'### \{"page":'),
    Kind.DUMP: re.compile(r"(?:<\?xml [^>]*>\s*)?<mediawiki[\s>]"),
    Kind.XML: re.compile(
        r"<\?xml |(?:<!--(?:(?!-->)[\s\S])*-->\s*|<!DOCTYPE[^>]*>\s*)*<scripts[\s>]"
    ),
    Kind.JSON: re.compile(
        r'\[?\s*\{\s*"[^"\n]*"\s*:\s*["\[{\dtfn-]|\[+".*\]\s*\n|' + EVENTS.pattern
    ),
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
_RECORD = re.compile(r'\{\s*"[^"]*"\s*:.*"\s*:.*\},?\s*$')
_STRING = re.compile(r'\s*"(?! )[^"\\\t]*(?:\\.[^"\\\t]*)*(?<! )",?\s*')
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
    # A stray line before the records is then refused by its number.
    records = sum(bool(_RECORD.match(line)) for line in lines)
    if records and 2 * records >= sum(not line.startswith(("```", "#", "//")) for line in lines):
        return Kind.JSON
    strings = [line for line in lines if line.strip() not in ("[", "]")]
    is_quoted = len(strings) > 2 and all(map(_STRING.fullmatch, strings))
    if is_quoted and not _CSV_NAME.search(name):
        return Kind.QUOTED
    # An M2 file whose sentences are all correct needs no A lines.
    if all(line.startswith("S ") for line in lines) and "\n\n" in start:
        return Kind.M2
    if all(_SCORED.search(line) for line in lines):
        return Kind.SCORED
    tabbed = sum("\t" in line.strip() for line in lines)
    if 2 * tabbed >= len(lines):
        return Kind.TSV
    return {None: Kind.TEXT, "\t": Kind.TSV}.get(find_separator(start, name), Kind.CSV)


_USUAL = ",;|\t"
_CSV_NAME = re.compile(r"\.csv(?:\.(?:gz|bz2|xz))?\Z", re.IGNORECASE)
_ROWS, _TITLES = 60, 8


def find_separator(start: str, name: str) -> str | None:
    """Return the separator in a file's start: "" for a table of one column, None for no table."""
    if declared := DECLARED.match(start):
        return declared[1]
    start, is_csv = start[: 2**16], bool(_CSV_NAME.search(name))
    candidates = [
        (_evidence(start, separator, is_csv), -index)
        for index, separator in enumerate(_USUAL)
        if separator in start
    ]
    evidence, index = max(candidates, default=(0, 0))
    return _USUAL[-index] if evidence else "" if is_csv or _is_one_column(start) else None


def _is_one_column(start: str) -> bool:
    """Tell whether just the lines with a comma or a quote are quoted, as a spreadsheet does it."""
    lines = start.split("\n", _ROWS)[:_ROWS]
    quoted = [line for line in lines if len(line) > 2 and line[0] == line[-1] == '"']
    marked = [line for line in lines if "," in line or '"' in line]
    is_needed = all(line[1] != " " and ("," in line or '""' in line) for line in quoted)
    return len(quoted) > 2 and quoted == marked and is_needed


def _evidence(start: str, separator: str, is_csv: bool) -> float:
    lines = csv.reader(io.StringIO(start), delimiter=separator)
    try:
        rows = [row for row in islice(lines, _ROWS) if any(map(str.strip, row))]
    except csv.Error:
        return 0
    width, count = max(Counter(map(len, rows)).most_common(2), key=_as_width, default=(0, 0))
    headers = (index for index, row in enumerate(rows[:_TITLES]) if len(row) > 1 and is_header(row))
    if (header := next(headers, None)) is not None:
        body, size = rows[header + 1 :], len(rows[header])
        if is_csv or (body and 2 * sum(len(row) == size for row in body) > len(body)):
            return 3
    if width < 2 or (count < 0.7 * len(rows) and not (is_csv and _is_tight(rows))):
        return 0
    full = [row for row in rows if len(row) == width]
    if not _is_tight(full):
        return 0
    is_numbered = count > 1 and all(row[0].isdecimal() and not row[1][:1].isdigit() for row in full)
    is_paired = 2 * sum(word_overlap(*row[-2:]) > 0.5 and " " in row[-1] for row in full) > count
    return (2 if is_numbered or is_paired else is_csv) * count / len(rows)


def _as_width(pair: tuple[int, int]) -> tuple[bool, int]:
    return pair[0] > 1, pair[1]


def _is_tight(rows: list[list[str]]) -> bool:
    """Tell whether most cells start with no space. In a sentence, a space follows the mark."""
    later = [cell for row in rows for cell in row[1:]]
    return 2 * sum(cell[:1].isspace() for cell in later) < len(later)
