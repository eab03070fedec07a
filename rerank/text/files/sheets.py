"""This module reads the rows of Parquet files and workbooks. Numbers stay numbers."""

import io
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import islice, pairwise
from typing import Any, NamedTuple, TypeAlias

from rerank._native import word_overlap
from rerank.errors import InputError, RerankError, needs_extra
from rerank.text.files.column_names import is_header, is_sentence

Cell: TypeAlias = str | int | float
"""An empty cell is "", and an error is its text, such as "#NAME?"."""
_Rows: TypeAlias = Iterable[Sequence[Any]]

PARQUET, _ZIP, _OLD_OFFICE = b"PAR1\x15", b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
MAGIC = (PARQUET, _ZIP, _OLD_OFFICE)
_ALLOWANCE, _MOST_EXPANSION, _CELL_COST = 2**26, 200, 16
"""A file may expand to so many characters, and so many for each of its bytes. A cell counts 16."""
_WIDEST_GAP, _FIRST_ROWS = 10_000, 200
_SLICE_BYTES, _SLICE_ROWS = 2**24, 2000


class Sheet(NamedTuple):
    rows: Iterator[list[Any]]
    keys: Sequence[str] = ()
    """If its cells hold lists, it has these keys in place of a header, and is read as records."""


def read_sheet(content: bytes, name: str, titles: Sequence[str]) -> Sheet | None:
    """Open a Parquet file, or the sheet that has one of the titles or else the sentences.

    Return None for another kind of archive.
    """
    limit = _ALLOWANCE + _MOST_EXPANSION * len(content)
    with _refusing_damage(name):
        if content.startswith(PARQUET):
            rows, keys = _open_parquet(content)
        elif sheets := _open_workbook(content, name, limit):
            rows, keys = sheets[_choose_sheet(sheets, name, titles)].rows(), []
        else:
            return None
    return Sheet(_within_limits(rows, name, limit, as_cell if not keys else None), keys)


@contextmanager
def _refusing_damage(name: str) -> Iterator[None]:
    try:
        yield
    except (RerankError, MemoryError, KeyboardInterrupt, GeneratorExit):
        raise
    except BaseException:  # Each library has its own errors, and Rust's panic is no Exception.
        raise InputError(f"{name}: the file is truncated or damaged, or has a password") from None


def _too_large(name: str, limit: int) -> InputError:
    problem = f"it expands past the limit of {limit // 2**20:,} MB for a file of its size"
    return InputError(f"{name}: {problem}; save the sentences alone, as CSV")


def _within_limits(
    rows: _Rows, name: str, limit: int, convert: Callable[[Any], Cell] | None
) -> Iterator[list[Any]]:
    size, last_filled = 0, 0
    with _refusing_damage(name):
        for number, row in enumerate(rows, 1):
            cells = [*map(convert, row)] if convert else [*row]
            if (size := size + _size_of(cells)) > limit:
                raise _too_large(name, limit)
            if any(cell != "" for cell in cells):
                if number - last_filled > _WIDEST_GAP:
                    raise InputError(
                        f"{name}: the sheet is too large, since row {number:,} has a stray cell"
                        " far below the table; delete it"
                    )
                last_filled = number
            yield cells


def _size_of(value: object) -> int:
    if isinstance(value, list | dict):
        return _CELL_COST + sum(map(_size_of, value if isinstance(value, list) else value.values()))
    return _CELL_COST + (len(value) if isinstance(value, str) else 0)


def as_cell(value: object) -> Cell:
    if type(value) in (str, int):
        return value  # type: ignore[return-value]
    if isinstance(value, float):
        return int(value) if value.is_integer() and abs(value) < 1e15 else value
    return "" if value is None or isinstance(value, bytes) else str(value)


def _open_parquet(content: bytes) -> tuple[_Rows, list[str]]:
    import polars

    frame = polars.scan_parquet(io.BytesIO(content))
    schema = frame.collect_schema()
    is_nested = any(kind.is_nested() for kind in schema.dtypes())

    def rows() -> Iterator[Sequence[Any]]:
        """Read in slices that grow only while they are small, since a few bytes can hold many."""
        if not is_nested:
            yield schema.names()
        done, length = 0, 8
        while len(part := frame.slice(done, length).collect()):
            yield from part.iter_rows(buffer_size=16)
            done += len(part)
            if part.estimated_size() < _SLICE_BYTES:
                length = min(2 * length, _SLICE_ROWS)

    return rows(), schema.names() if is_nested else []


class _Tab(NamedTuple):
    rows: Callable[[], _Rows]
    is_visible: bool


def _open_workbook(content: bytes, name: str, limit: int) -> dict[str, _Tab]:
    """Return the sheets by their titles.

    Calamine makes each sheet a dense array and blanks its errors, so it reads only the formats
    that openpyxl does not.
    """
    import zipfile

    is_zip = content.startswith(_ZIP)
    if is_zip and not zipfile.is_zipfile(io.BytesIO(content)) and b"xl/" not in content:
        return {}
    members = zipfile.ZipFile(io.BytesIO(content)).infolist() if is_zip else []
    paths = {member.filename for member in members}
    is_other = "xl/workbook.bin" in paths or b"opendocument.spread" in content[:100]
    if "xl/workbook.xml" not in paths and not is_other:
        if is_zip or "Workbook".encode("utf-16-le") not in content:
            return {}
    elif sum(member.file_size for member in members) > limit:
        raise _too_large(name, limit)
    with needs_extra("excel"):
        if "xl/workbook.xml" in paths:
            return _open_xlsx(content)
        from python_calamine import CalamineWorkbook, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(content))

    def rows(title: str) -> _Rows:
        cells: _Rows = book.get_sheet_by_name(title, load_merged_cells=False).iter_rows()
        return cells

    return {
        sheet.name: _Tab(partial(rows, sheet.name), sheet.visible == SheetVisibleEnum.Visible)
        for sheet in book.sheets_metadata
    }


def _open_xlsx(content: bytes) -> dict[str, _Tab]:
    import openpyxl
    from openpyxl.utils.escape import unescape

    def rows(sheet: Any) -> _Rows:
        sheet.reset_dimensions()  # Those that a file declares may be wrong.
        for row in sheet.iter_rows(values_only=True):
            yield [unescape(cell) if type(cell) is str else cell for cell in row]

    warnings.filterwarnings("ignore", module="openpyxl")  # They are of what saving would lose.
    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    return {
        sheet.title: _Tab(partial(rows, sheet), sheet.sheet_state == "visible")
        for sheet in book.worksheets
    }


def _choose_sheet(sheets: dict[str, _Tab], name: str, titles: Sequence[str]) -> str:
    if titles:
        chosen = [title for title in sheets if title in titles]
        if len(chosen) > 1:
            raise InputError(
                f"{name}: only one sheet is read, but {' and '.join(chosen)} are named"
            )
        if chosen:
            return chosen[0]
        known = ", ".join(map(repr, sheets))
        raise InputError(f"{name}: there is no sheet {titles[0]!r}, only {known:.500}")
    visible = [title for title, sheet in sheets.items() if sheet.is_visible] or [*sheets]
    if len(visible) == 1:
        return visible[0]
    starts = {title: _first_texts(sheets[title].rows()) for title in visible}
    filled = [title for title in visible if starts[title]] or visible[:1]
    candidates = [title for title in filled if _holds_sentences(starts[title])] or filled
    if len(candidates) > 1:
        known = ", ".join(map(repr, candidates))
        raise InputError(f"{name}: the sheets {known:.500} have sentences; name one with --sheet")
    return candidates[0]


def _first_texts(rows: _Rows) -> list[list[str]]:
    texts = (
        [cell[:1000] for cell in row if isinstance(cell, str) and cell]
        for row in islice(rows, _WIDEST_GAP)
    )
    return list(islice(filter(None, texts), _FIRST_ROWS))


def _holds_sentences(rows: Sequence[list[str]]) -> bool:
    """Tell a table from notes: it has a header, a corrected sentence, or several sentences."""
    has_pair = any(word_overlap(*pair) > 0.5 for row in rows for pair in pairwise(row))
    sentences = sum(any(map(is_sentence, row)) for row in rows)
    return sentences > 2 or (sentences > 0 and (has_pair or any(map(is_header, rows[:-1]))))
