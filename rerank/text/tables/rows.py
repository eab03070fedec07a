"""This module reads the rows of a table, each with the number of its line."""

import csv
import re
from collections import Counter, deque
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple, TypeAlias

from rerank.text.files import Kind, TextFile
from rerank.text.files.column_names import is_header
from rerank.text.files.decoding import MAX_LINE
from rerank.text.files.kinds import DECLARED, ESSAY, find_separator
from rerank.text.files.sheets import Cell

Cells: TypeAlias = tuple[int, list[Cell]]

# A spreadsheet quotes so. Tokenised speech, '" So it is . "', has spaces inside its marks instead.
_QUOTED = re.compile(r'"(?=.*""|\S(?:.*\S)?"$|"$)([^"]*(?:""[^"]*)*)"', re.DOTALL)
_MOST_LINES = 300
"""Between tabs, where a quote may be the writer's, one cell may span this many lines."""
FORMULA = r"\s*[=+\-@]|[\t\r]"
"""A spreadsheet would run a cell that starts so. An apostrophe before it keeps it text."""
_GUARDED = re.compile(r"\A'(?=[=+\-@])")


class Row(NamedTuple):
    line: int
    cells: list[Cell]
    """A blank line has no cells."""

    def __call__(self, index: int) -> str:
        """Return a cell as text."""
        return str(self.cells[index]) if index < len(self.cells) else ""

    def cell(self, index: int) -> Cell:
        return self.cells[index] if index < len(self.cells) else ""

    @property
    def filled(self) -> int:
        return sum(map(is_filled, self.cells))


def is_filled(cell: Cell) -> bool:
    return not isinstance(cell, str) or bool(cell and not cell.isspace())


def read_rows(file: TextFile) -> Iterator[Cells]:
    if file.sheet:
        return enumerate(file.sheet.rows, 1)
    lines = enumerate(file.lines(), 1)
    if file.kind is Kind.ESSAYS:
        return _read_essays(lines)
    separator = "\t" if file.kind is Kind.TSV else find_separator(file.start, file.name) or ""
    if DECLARED.match(file.start):
        next(lines)
    csv.field_size_limit(max(csv.field_size_limit(), MAX_LINE))
    if separator not in ("\t", ""):
        return _read_csv(file, lines, separator)
    start = [line.split("\t") for line in file.start.split("\n", 100)[:100] if "\t" in line]
    widths = Counter(map(len, start))
    width = max(widths, key=lambda count: (widths[count], -count), default=1)
    width = len(next(filter(is_header, start[:10]), ())) or width
    return _LenientRows(lines, separator, width).rows()


def _read_essays(lines: Iterable[tuple[int, str]]) -> Iterator[Cells]:
    """Yield a header, and then each essay's id and text, with its paragraphs."""
    first, name, text = 0, "id", ["text"]
    for number, line in lines:
        if match := ESSAY.match(line):
            yield first, [name, "\n".join(text).strip()]
            first, name, text = number, match[1].strip(), []
        else:
            text.append(line)
    yield first, [name, "\n".join(text).strip()]


def _read_csv(file: TextFile, lines: Iterator[tuple[int, str]], separator: str) -> Iterator[Cells]:
    reader = csv.reader((line + "\n" for _, line in lines), delimiter=separator, strict=True)
    first = number = 2 if DECLARED.match(file.start) else 1
    try:
        for cells in reader:
            yield number, [_GUARDED.sub("", cell) if cell[:1] == "'" else cell for cell in cells]
            number = first + reader.line_num
    except csv.Error:
        problem = 'a cell opens with a quote that does not close it; write a " as ""'
        raise file.error(number, problem) from None


class _LenientRows:
    """These are lines with tabs, or of one column, whose quotes may be the writer's."""

    def __init__(self, lines: Iterator[tuple[int, str]], separator: str, width: int) -> None:
        self._lines, self._separator, self._width = lines, separator, width
        self._ahead: deque[tuple[int, str]] = deque()

    def rows(self) -> Iterator[Cells]:
        while numbered := self._ahead.popleft() if self._ahead else next(self._lines, None):
            number, line = numbered
            cells = self._split_with_quotes(line) if '"' in line else self._split(line)
            yield number, [*cells] if line.strip(" ") else []

    def _split(self, line: str) -> list[str]:
        return line.split(self._separator) if self._separator else [line]

    def _split_with_quotes(self, line: str) -> list[str]:
        """Let a quote hide a tab or a line end only if the rows then fit."""
        cells = self._split(line)
        if any(cell[:1] == '"' and cell[1:2] != " " and cell.count('"') % 2 for cell in cells):
            reader = csv.reader(self._from(line), delimiter=self._separator or "\x1f", strict=True)
            try:
                quoted = next(reader)
            except csv.Error:
                quoted = []
            spanned = [line, *(text for _, text in islice(self._ahead, reader.line_num - 1))]
            whole_rows = sum(len(self._split(part)) >= self._width for part in spanned)
            if len(quoted) == self._width and (whole_rows < 2 or not self._separator):
                for _ in spanned[1:]:
                    self._ahead.popleft()
                return quoted
        return [unquoted(cell) for cell in cells]

    def _from(self, line: str) -> Iterator[str]:
        """Yield the line and those after it, which stay to be read."""
        yield line + "\n"
        for index in range(_MOST_LINES):
            if index == len(self._ahead):
                self._ahead.extend(islice(self._lines, 1))
            if index == len(self._ahead):
                return
            yield self._ahead[index][1] + "\n"


def unquoted(cell: str) -> str:
    quoted = _QUOTED.fullmatch(cell.strip()) if cell.lstrip().startswith('"') else None
    return quoted[1].replace('""', '"') if quoted else cell


def format_csv_row(cells: Iterable[object]) -> str:
    """Return a row in which no text is a formula. Reading takes the apostrophes off again."""
    texts = (
        f"'{cell}" if isinstance(cell, str) and re.match(FORMULA, cell) else str(cell)
        for cell in cells
    )
    quoted = (
        '"' + text.replace('"', '""') + '"' if re.search('[",\n\r]', text) else text
        for text in texts
    )
    return ",".join(quoted) + "\n"
