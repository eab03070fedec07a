"""This module tells a table with commas or the like from sentences, which have commas too."""

import csv
import io
import re
from collections import Counter
from itertools import islice

from rerank._native import word_overlap
from rerank.text.files.column_names import is_header

SHEET_SEPARATOR = "\x1f"
"""This separates the cells of a spreadsheet or Parquet file that has been turned into text."""
DECLARED = re.compile(r'"?sep=(.)"?\n')
"""A first line may declare the separator, as Excel allows."""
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
    return _USUAL[-index] if evidence else "" if is_csv else None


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
