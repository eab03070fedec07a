"""This module finds a table's header, and tells what its columns hold."""

import ast
import re
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from enum import Enum, auto
from itertools import dropwhile, islice, pairwise
from typing import NamedTuple, TypeVar
from unicodedata import normalize

from rerank._native import has_unspaced, spelling_similarity, word_overlap
from rerank.errors import InputError, log
from rerank.text.files import NUMBER, Kind, TextFile
from rerank.text.files.column_names import Role, is_header, role_of, words_of
from rerank.text.tables.rows import Row, read_rows

T = TypeVar("T")

_SAMPLE, _TITLES = 200, 10
_WHOLE = re.compile(r"\d+(?:[.,]0+)?")
_REAL = re.compile(rf"\+?(?:{NUMBER}|-?\.\d+)|n/?a|null|none", re.IGNORECASE)
_DATE = re.compile(r"[\d/.:+ T-]{12,}(?:[AP]M|Z|UTC)?")
_BARE_NAME = re.compile(
    r"(?:(?:the|model|system|corrected|source|original) ?)?(?:sentence|text)s?|\w+(?: \d+)?"
    r"|(?:model|system) \w+"
)


class Content(Enum):
    SENTENCES = auto()
    WHOLE = auto()
    REAL = auto()
    LABELS = auto()
    NOTHING = auto()


class Column(NamedTuple):
    index: int  # type: ignore[assignment]  # It hides tuple.index, which nothing calls.
    name: str
    """It is empty if there is no header."""
    role: Role | None
    content: Content
    cells: Sequence[str]
    """These are from the first rows only."""

    def __str__(self) -> str:
        text = self.name or next(filter(None, self.cells), "")
        excerpt = text if len(text) <= 24 else text[:24] + "..."
        return f"{self.index + 1} {excerpt!r}"


class Table:
    """A table knows its columns from the file's start, and reads no more until `parse`."""

    def __init__(self, file: TextFile, names: Sequence[str | None] = ()) -> None:
        """Find the columns. `names`, which the user gave for some, show where the header is."""
        self.file = file
        rows = list(islice(read_rows(file, start_only=True), _SAMPLE))
        wanted = [words_of(name) for name in names if name and not name.isdecimal()]
        self._header, self._is_guessed = _find_header(rows, wanted)
        self._skipped = self._header.line if self._header else _title_lines(rows)
        self.sample = [row for row in rows if row.line > self._skipped and row.filled]
        self.has_header = self._header is not None
        header = self._header or Row(0, [])
        width = max(len(row.cells) for row in [header, *self.sample])
        if self.sample and all(
            len(row.cells) == len(header.cells) + 1 > 1 and row(0).isdecimal()
            for row in self.sample
        ):
            header = Row(header.line, ["", *header.cells])  # R gives its rows' names no heading.
        self.width = len(header.cells) if self.has_header else width
        cells = [[row(index).strip() for row in self.sample] for index in range(self.width)]
        self.columns = [
            Column(index, header(index).strip(), role_of(header(index)), content, cells[index])
            for index, content in enumerate(_contents(cells))
        ]

    def named(self, name: str) -> Column:
        """Return the column with this name in any case, or with this number from 1."""
        if column := self.find(name):
            return column
        raise self.unclear(f"there is no column {name!r}")

    def find(self, name: str) -> Column | None:
        same = [column for column in self.columns if column.name == name]
        alike = [
            column
            for column in self.columns
            if column.name and words_of(column.name) == words_of(name)
        ]
        numbered = [column for column in self.columns if str(column.index + 1) == name]
        return next(iter([*same, *numbered, *alike]), None)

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

    def count_filled(self) -> int:
        """Count the rows with anything in them, in the file's start."""
        rows = read_rows(self.file, start_only=True)
        return sum(row.line > self._skipped and row.filled > 0 for row in rows)

    def single_column(self, candidates: Sequence[Column], contents: str, option: str) -> Column:
        if len(candidates) != 1:
            raise self.which(contents, option)
        return candidates[0]

    def which(self, contents: str, option: str) -> InputError:
        return self.unclear(f"it is not clear which column has {contents}; name it with {option}")

    def unclear(self, problem: str) -> InputError:
        listing = ", ".join(map(str, self.columns[:20])) or "none"
        return InputError(f"{self.file.name}: {problem}. The columns are {listing}")

    def parse(self, parse: Callable[[Row], T], *, empty: bool = False) -> Iterator[T]:
        """Read the file, and yield `parse` of each row. An InputError gets the file and line.

        With `empty`, rows with nothing in them count too.
        """
        if self._is_guessed:
            log.warning("%s: the first row is taken for a header, and skipped", self.file.name)
        elif self._skipped and not self.has_header:
            log.warning(
                "%s: what is above the first empty row is taken for a title", self.file.name
            )
        is_strict = self.file.kind is Kind.CSV and self.has_header
        for row in dropwhile(lambda row: row.line <= self._skipped, read_rows(self.file)):
            if not (empty or row.filled):
                continue
            try:
                if is_strict and any(map(str.strip, row.cells[self.width :])):
                    raise InputError(
                        f"the row has {len(row.cells)} cells, and the header {self.width};"
                        " put quotes around a cell that holds the separator"
                    )
                parsed = parse(row)
            except InputError as error:
                raise self.file.error(row.line, str(error)) from None
            yield parsed


def as_number(cell: str) -> float | None:
    """Parse a number with a decimal point or comma. A blank, or what stands for one, is None."""
    text = _plain_number(cell)
    if text and not _REAL.fullmatch(text):
        raise InputError(f"expected a number, but found {cell[:30]!r}")
    return float(text) if text and text[0] not in "nN" else None


def _find_header(rows: Sequence[Row], wanted: Sequence[str]) -> tuple[Row | None, bool]:
    """Return the header, if there is one, and whether only its shape speaks for it."""
    filled = [row for row in rows if row.filled]
    usual = max((row.filled for row in filled), default=0)
    for row in filled[:_TITLES]:
        if wanted and any(words_of(cell) in wanted for cell in row.cells):
            return row, False
    for index, row in enumerate(filled[:_TITLES]):
        names = [cell.strip() for cell in row.cells if cell.strip()]
        if is_header(row.cells) or (usual == 1 and index < 3 and _is_lone_name(names[0])):
            if usual > 1 or index == 0 or not rows[rows.index(row) - 1].filled:
                return row, False
        elif (
            names == [*map(str, range(len(names)))]
            and filled[1:]
            and not _WHOLE.fullmatch(filled[1].cells[-1])
        ):
            return row, False  # pandas numbers its columns so.
        if 2 * row.filled > usual > 1 or (usual == 2 and not row.cells[0].strip()):
            return (row, True) if _stands_out(row, filled[index + 1 :]) else (None, False)
    return None, False


def _is_lone_name(cell: str) -> bool:
    return bool(role_of(cell) and _BARE_NAME.fullmatch(words_of(cell)))


def _stands_out(row: Row, rest: Sequence[Row]) -> bool:
    """Tell whether the row has a word above a column of numbers, or only words above sentences."""
    names = [cell.strip().lower() for cell in row.cells]
    for index, name in enumerate(names):
        below = [later(index).strip() for later in rest]
        if below and all(map(_is_number, below)) and not _is_number(name):
            words = names[:index] + names[index + 1 :]
            return all(len(word.split()) < 4 and word[-1:] not in (".", "?", "!") for word in words)
    words = [*filter(None, names)]
    sentences = sum(any(map(_is_sentence, later.cells)) for later in rest)
    distinct = all(spelling_similarity(a, b) < 0.7 for a, b in pairwise(words))
    are_words = all(word.isidentifier() and not _is_sentence(word) for word in words)
    return distinct and are_words and sentences > max(1, 0.9 * len(rest))


def _title_lines(rows: Sequence[Row]) -> int:
    """Count the lines of a title: single cells, which an empty row parts from a wider table."""
    wide = next((index for index, row in enumerate(rows[:_TITLES]) if row.filled > 1), 0)
    has_title = wide > 1 and not rows[wide - 1].filled and any(row.filled for row in rows[:wide])
    return rows[wide - 1].line if has_title else 0


def _is_number(cell: str) -> bool:
    return bool(_REAL.fullmatch(_plain_number(cell)))


def _plain_number(cell: str) -> str:
    text = normalize("NFKC", cell).strip().removesuffix("%").rstrip()
    return text.replace(",", ".").replace("\u2212", "-")


def _is_sentence(cell: str) -> bool:
    has_words = " " in cell.strip() and not _DATE.fullmatch(cell)
    return has_words or (len(cell) > 4 and has_unspaced(cell))


def _contents(columns: Sequence[Sequence[str]]) -> list[Content]:
    contents = [_content([*filter(None, cells)]) for cells in columns]
    for index, cells in enumerate(columns):
        if contents.count(Content.SENTENCES) > 2 and _is_constant_label(cells, columns):
            contents[index] = Content.LABELS
    texts = [
        cells
        for cells, content in zip(columns, contents, strict=True)
        if content is Content.SENTENCES
    ]

    def is_text(cells: Sequence[str]) -> bool:
        """Take single words for labels, unless they are few, like the sentences, or alone."""
        alike = (sum(map(word_overlap, cells, other)) for other in texts)
        filled = sum(map(bool, cells))
        return not texts or max(alike) > 0.3 * filled or 2 * filled < len(cells)

    return [
        Content.SENTENCES if content is Content.LABELS and is_text(cells) else content
        for cells, content in zip(columns, contents, strict=True)
    ]


def _is_constant_label(cells: Sequence[str], columns: Sequence[Sequence[str]]) -> bool:
    """Tell whether every row has the same short label, such as the name of the corpus."""
    if len(cells) < 2 or len({*cells}) > 1 or not 0 < cells[0].count(" ") < 3:
        return False
    return all(other is cells or word_overlap(cells[0], other[0]) < 0.3 for other in columns)


def several(cell: str) -> list[str]:
    """Return the texts of a cell that holds a list, as pandas writes one, or else the cell."""
    if cell[:2] in ("['", '["') and cell.endswith("]"):
        with (
            suppress(ValueError, SyntaxError, RecursionError),
            warnings.catch_warnings(action="ignore"),
        ):
            texts = ast.literal_eval(cell)
            if isinstance(texts, list) and all(isinstance(text, str) for text in texts):
                return [text.encode(errors="replace").decode() for text in texts]
    return [cell]


def _content(cells: Sequence[str]) -> Content:
    if not cells:
        return Content.NOTHING
    if all(map(_WHOLE.fullmatch, cells)):
        return Content.WHOLE
    if all(map(_is_number, cells)) and any(cell[0] not in "nN" for cell in cells):
        return Content.REAL
    return Content.SENTENCES if 3 * sum(map(_is_sentence, cells)) >= len(cells) else Content.LABELS
