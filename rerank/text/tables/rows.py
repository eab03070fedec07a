"""This module reads the rows of a table, each with the number of its line."""

import csv
import re
from collections import Counter, deque
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from rerank.text.files import Kind, TextFile
from rerank.text.files.column_names import is_header
from rerank.text.files.kinds import DECLARED, SHEET_SEPARATOR, find_separator

# A spreadsheet quotes so. Tokenised speech, '" So it is . "', has spaces inside its marks instead.
_QUOTED = re.compile(r'"(?=.*""|\S(?:.*\S)?"$|"$)((?:[^"]|"")*)"', re.DOTALL)
_ESSAY = re.compile(r"### essay_id = ?(\S+)")
_MOST_LINES = 300
"""One cell may span this many lines."""


class Row(NamedTuple):
    line: int
    cells: list[str]
    """A blank line has no cells."""

    def __call__(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""

    @property
    def filled(self) -> int:
        return sum(bool(cell.strip()) for cell in self.cells)


def read_rows(file: TextFile, *, start_only: bool = False) -> Iterator[Row]:
    """Read the rows. A line break in a cell becomes a space.

    With `start_only`, the file can still be read afterwards.
    """
    start = file.start.split("\n")[:-1]
    lines = enumerate(start if start_only else file.lines(), 1)
    if file.kind is Kind.ESSAYS:
        return _essays(lines)
    separator = "\t" if file.kind is Kind.TSV else find_separator(file.start, file.name) or ""
    if DECLARED.match(file.start):
        next(lines)
    if separator == SHEET_SEPARATOR:
        return (Row(number - 1, line.split(separator)) for number, line in lines)
    widths = Counter(line.count("\t") + 1 for line in start[:100] if "\t" in line)
    width = max(widths, key=lambda count: (widths[count], -count), default=1)
    headers = filter(is_header, (line.split("\t") for line in start[:10] if "\t" in line))
    width = len(next(headers, ())) or width
    return _Delimited(file, lines, separator, width, start_only).rows()


def _essays(lines: Iterable[tuple[int, str]]) -> Iterator[Row]:
    row, text = Row(0, ["essay id", "text"]), list[str]()
    for number, line in lines:
        if match := _ESSAY.match(line):
            yield Row(row.line, [*row.cells, " ".join(text)][:2])
            row, text = Row(number, [match[1]]), []
        elif line.strip():
            text.append(line.strip())
    yield Row(row.line, [*row.cells, " ".join(text)][:2])


class _Delimited:
    def __init__(
        self,
        file: TextFile,
        lines: Iterator[tuple[int, str]],
        separator: str,
        width: int,
        cut: bool,
    ) -> None:
        self._file, self._lines, self._separator = file, lines, separator
        self._width, self._is_cut = width, cut
        self._ahead: deque[tuple[int, str]] = deque()

    def rows(self) -> Iterator[Row]:
        while numbered := self._ahead.popleft() if self._ahead else next(self._lines, None):
            number, line = numbered
            if not line.strip(" "):
                yield Row(number, [])
            elif '"' not in line:
                yield Row(number, self._split(line))
            elif self._separator in ("\t", ""):
                yield Row(number, self._split_leniently(line))
            elif cells := self._split_quoted(line):
                yield Row(number, self._skip_spanned(*cells))
            elif not self._is_cut:
                raise self._file.error(
                    number, 'a cell opens with a quote that does not close it; write a " as ""'
                )

    def _split(self, line: str) -> list[str]:
        return line.split(self._separator) if self._separator else [line]

    def _split_leniently(self, line: str) -> list[str]:
        """Split a line whose quotes may be the writer's.

        A quote hides a tab or a line end only if the rows then fit.
        """
        cells = self._split(line)
        opens = any(cell[:1] == '"' and cell[1:2] != " " and cell.count('"') % 2 for cell in cells)
        if opens and (quoted := self._split_quoted(line)) and len(quoted[0]) == self._width:
            spanned = [line, *(text for _, text in islice(self._ahead, quoted[1]))]
            whole_rows = sum(len(self._split(part)) >= self._width for part in spanned)
            if whole_rows < 2 or not self._separator:
                return self._skip_spanned(*quoted)
        return [unquoted(cell) for cell in cells]

    def _split_quoted(self, line: str) -> tuple[list[str], int] | None:
        """Return the cells by the rules of CSV, and how many more lines they take."""

        def following() -> Iterator[str]:
            yield line
            for index in range(_MOST_LINES):
                if index == len(self._ahead):
                    self._ahead.extend(islice(self._lines, 1))
                if index == len(self._ahead):
                    return
                yield f" {self._ahead[index][1]}"

        csv.field_size_limit(max(csv.field_size_limit(), 2**24))
        reader = csv.reader(following(), delimiter=self._separator or SHEET_SEPARATOR, strict=True)
        try:
            return next(reader), reader.line_num - 1
        except csv.Error:
            return None

    def _skip_spanned(self, cells: list[str], lines: int) -> list[str]:
        for _ in range(lines):
            self._ahead.popleft()
        return cells


def unquoted(cell: str) -> str:
    quoted = _QUOTED.fullmatch(cell.strip()) if cell.lstrip().startswith('"') else None
    return quoted[1].replace('""', '"') if quoted else cell
