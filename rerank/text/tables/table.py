"""A table is read once to see what its columns hold, and then again to use them."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from itertools import chain, islice, starmap, zip_longest
from operator import eq
from typing import TypeVar

from rerank.batching import batched
from rerank.errors import InputError
from rerank.text.files import Kind, TextFile, quote
from rerank.text.files.column_names import Role, is_sentence, role_of, words_of
from rerank.text.files.sheets import Cell
from rerank.text.files.spool import Spool
from rerank.text.tables.cells import is_number, is_whole
from rerank.text.tables.header import find_header
from rerank.text.tables.rows import Cells, Row, is_filled, read_rows

T = TypeVar("T")

_BATCH = 200
_LONGEST_CELL = 2_000_000


_TOTALS = ("total", "sum", "mean", "average")
_INDEX = ("unnamed", "index level")
"""pandas names its own numbering of the rows so."""


class Content(Enum):
    SENTENCES = auto()
    WHOLE = auto()
    REAL = auto()
    LABELS = auto()
    NOTHING = auto()


@dataclass(eq=False)
class Column:
    """A column knows what all of its cells hold."""

    index: int
    name: str = ""
    """It is empty if there is no header."""
    role: Role | None = None
    content: Content = Content.NOTHING
    first: Cell = ""
    filled: int = 0
    repeats: int = 0
    """This many cells repeat the one above."""
    has_digits: bool = False
    _sentences: int = 0
    _last: Cell = ""

    def add(self, cells: Sequence[Cell]) -> None:
        if not (cells := [cell for cell in cells if not isinstance(cell, str) or cell.strip()]):
            return
        self.repeats += sum(map(eq, cells, [self._last, *cells]))
        self.first, self._last = self.first if self.filled else cells[0], cells[-1]
        self.filled += len(cells)
        self.has_digits = self.has_digits or bool(re.search(r"\d", "".join(map(str, cells))))
        if self.content in (Content.NOTHING, Content.WHOLE) and all(map(is_whole, cells)):
            self.content = Content.WHOLE
        elif self.content not in (Content.SENTENCES, Content.LABELS) and all(map(is_number, cells)):
            self.content = Content.REAL
        else:
            self._sentences += sum(map(is_sentence, map(str, cells)))
            has_sentences = 3 * self._sentences >= self.filled
            self.content = Content.SENTENCES if has_sentences else Content.LABELS

    @property
    def is_constant(self) -> bool:
        return self.repeats == self.filled - 1 > 0

    def __str__(self) -> str:
        text = self.name or str(self.first)
        excerpt = text if len(text) <= 24 else text[:24] + "..."
        return f"{self.index + 1} {excerpt!r}"


class Table:
    """Its rows are kept on disk, so memory does not grow with their number."""

    @classmethod
    def of(cls, file: TextFile, names: Sequence[str | None] = ()) -> "Table":
        """Return the file's table. `names`, which the user gave for columns, show the header."""
        wanted = [words_of(name) for name in names if name and not name.isdecimal()]
        known: Table | None = file.table
        rows = iter(known._rows) if known else read_rows(file)
        start = list(islice(rows, _BATCH))
        above, header = find_header([*starmap(Row, start)], wanted)
        if not known or known._above != above:
            file.table = known = cls(file, chain(start, rows), above, header)
        return known

    def __init__(
        self, file: TextFile, rows: Iterable[Cells], above: int, header: list[str]
    ) -> None:
        self.name, self.kind, self._above = file.name, file.kind, above
        self.unit = "row" if file.sheet else "line"
        self.has_header = bool(header)
        self.columns = [Column(index) for index in range(len(header))]
        self.length = 0
        """This is the number of rows with anything in them."""
        self._are_all_wider = True
        self._header = header
        self._rows = Spool(chain.from_iterable(map(self._study, batched(rows, _BATCH))))
        if header and self.length and self._are_all_wider:
            header = ["", *header]  # R gives its rows' names no heading.
        if header:
            del self.columns[len(header) :]
        for column, name in zip(self.columns, header, strict=False):
            column.name, column.role = name, role_of(name)
        self._tell_labels_from_sentences()

    def _study(self, batch: list[Cells]) -> list[Cells]:
        if header := self._header:  # Tables that were joined with cat repeat it.
            batch = [row for row in batch if row[0] <= self._above or row[1] != header]
        body = [row for row in batch if row[0] > self._above and any(map(is_filled, row[1]))]
        self.length += len(body)
        self._are_all_wider = self._are_all_wider and all(
            len(cells) == len(self._header) + 1 and is_whole(cells[0]) for _, cells in body
        )
        for index, cells in enumerate(zip_longest(*(cells for _, cells in body), fillvalue="")):
            if index == len(self.columns):
                self.columns.append(Column(index))
            if max(lengths := [*map(len, map(str, cells))]) > _LONGEST_CELL:
                line = body[lengths.index(max(lengths))][0]
                raise self.error(line, f"a cell is over the limit of {_LONGEST_CELL:,} characters")
            self.columns[index].add(cells)
        return batch

    def _tell_labels_from_sentences(self) -> None:
        """Take single words for sentences if they are few or alone, and a constant for a label."""
        texts = [column for column in self.columns if column.content is Content.SENTENCES]
        varying = sum(not column.is_constant for column in texts)
        for column in self.columns:
            if column.content is Content.LABELS and (not texts or 2 * column.filled < self.length):
                column.content = Content.SENTENCES
            elif column.is_constant and varying > 1 and 0 < str(column.first).count(" ") < 3:
                column.content = Content.LABELS

    @property
    def width(self) -> int:
        return len(self.columns)

    def named(self, name: str) -> Column:
        """Return the column with this name in any case, or with this number from 1."""
        if column := self.find(name):
            return column
        raise self.unclear(f"there is no column {name!r}")

    def find(self, name: str) -> Column | None:
        same = [column for column in self.columns if column.name == name]
        numbered = [column for column in self.columns if str(column.index + 1) == name]
        alike = [c for c in self.columns if c.name and words_of(c.name) == words_of(name)]
        if len(matches := same or numbered or alike) > 1:
            raise self.unclear(f"several columns are named {name!r}; give the number of one")
        return matches[0] if matches else None

    def first_with(self, role: Role) -> Column | None:
        return next((column for column in self.columns if column.role is role), None)

    def with_role(self, *roles: Role) -> list[Column]:
        """Return the columns of text that have the first of these roles that any of them has."""
        text = [
            column for column in self.columns if column.content not in (Content.WHOLE, Content.REAL)
        ]
        filled = [column for column in text if column.content is not Content.NOTHING] or text
        if any(column.content is Content.SENTENCES and column.role in roles for column in filled):
            filled = [column for column in text if column.content is not Content.LABELS]
        by_role = ([column for column in filled if column.role is role] for role in roles)
        return next(filter(None, by_role), [])

    @property
    def texts(self) -> list[Column]:
        """Return the columns of sentences, except notes and the like."""
        other = (Role.NOTE, Role.ID, Role.DOCUMENT, Role.L1)
        return [
            column
            for column in self.columns
            if column.content is Content.SENTENCES and column.role not in other
        ]

    @property
    def ids(self) -> list[Column]:
        """Return the columns that may say which sentence a row is for."""
        if self.has_header:
            return [
                column
                for column in self.columns
                if column.filled
                and (
                    column.role is Role.ID
                    or (column.role is Role.TEXT and column.content is Content.WHOLE)
                )
            ]
        first = self.columns[: 1 if self.columns and self.columns[0].repeats else 2]
        return [column for column in first if column.content in (Content.WHOLE, Content.LABELS)]

    @property
    def row_ids(self) -> Column | None:
        """Return the likeliest column of ids, where each row is a sentence of its own."""
        ids = [column for column in self.ids if not words_of(column.name).startswith(_INDEX)]
        if not self.has_header:
            ids = [c for c in ids if c.index == 0 and not c.repeats and c.filled == self.length]
        return min(ids, key=lambda c: (c.repeats > 0, words_of(c.name) != "id"), default=None)

    def single_column(self, candidates: Sequence[Column], contents: str, option: str) -> Column:
        if len(candidates) != 1:
            raise self.which(contents, option)
        return candidates[0]

    def which(self, contents: str, option: str) -> InputError:
        return self.unclear(f"it is not clear which column has {contents}; name it with {option}")

    def unclear(self, problem: str) -> InputError:
        listing = ", ".join(map(str, self.columns[:20])) or "none"
        return InputError(f"{self.name}: {problem}. The columns are {listing}")

    def error(self, line: int, problem: str) -> InputError:
        return InputError(f"{self.name}, {self.unit} {line}: {problem}")

    def _check_stray(self, row: Row, texts: Sequence[int]) -> None:
        """Refuse a row such as one of totals. An empty sentence has only an id like the others."""
        if any(row(index) for index in texts) or not row.filled:
            return
        is_short = len(row.cells) < self.width and self.kind is Kind.CSV
        is_named = any(is_whole(c.first) and not is_whole(row.cell(c.index)) for c in self.ids)
        if is_short or is_named or row(0).strip(" :").lower() in _TOTALS:
            raise InputError(f"the row has no sentence, only {quote(row(0))}; delete it")

    def parse(self, parse: Callable[[Row], T], *, empty: bool = False) -> Iterator[T]:
        """Yield `parse` of each row. An InputError gets the file and line.

        With `empty`, rows of empty cells count too, and in a single column so do blank lines.
        """
        width, texts = self.width, [column.index for column in self.texts]
        for line, cells in self._rows:
            may_be_empty = empty and (cells or width == 1)
            if line <= self._above or not (may_be_empty or any(map(is_filled, cells))):
                continue
            if self.has_header and len(cells) > width and any(map(is_filled, cells[width:])):
                if self.kind is not Kind.SHEET:
                    problem = f"the row has {len(cells)} cells, and the header {width}"
                    raise self.error(
                        line, f"{problem}; put quotes around a cell with the separator"
                    )
                if not any(map(is_filled, cells[:width])):
                    continue  # It has only a note beside the table.
            row = Row(line, cells)
            try:
                if texts and ("" in cells or len(cells) < width):
                    self._check_stray(row, texts)
                parsed = parse(row)
            except InputError as error:
                raise self.error(line, str(error)) from None
            yield parsed
