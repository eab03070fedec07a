"""Parquet files and spreadsheets are read whole, and turned into the text of a table."""

import io
from collections.abc import Iterable, Iterator

from rerank.errors import InputError, log, needs_extra
from rerank.text.files.kinds import SHEET_SEPARATOR

_PARQUET, _ZIP, _OLD_OFFICE = b"PAR1\x15", b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
MAGIC = (_PARQUET, _ZIP, _OLD_OFFICE)
_FLAT = dict.fromkeys(map(ord, f"\r\n\0{SHEET_SEPARATOR}"), " ")
_ROWS_A_BLOCK = 2000


def as_text(content: bytes, name: str) -> Iterator[str] | None:
    """Return blocks of lines, or None for another kind of archive."""
    if content.startswith(_PARQUET):
        return _read_parquet(content)
    return _read_workbook(content, name) if _is_workbook(content) else None


def _read_parquet(content: bytes) -> Iterator[str]:
    """Yield the table's text, or JSON Lines if its cells hold lists."""
    import polars

    try:
        frame = polars.read_parquet(io.BytesIO(content))
    except (polars.exceptions.PolarsError, polars.exceptions.PanicException, OSError):
        raise InputError("the Parquet file is truncated or damaged") from None
    frame = frame.drop(name for name, kind in frame.schema.items() if kind == polars.Binary)
    is_nested = any(kind.is_nested() for kind in frame.dtypes)
    head = "" if is_nested else f"sep={SHEET_SEPARATOR}\n" + _lines([frame.columns])
    for batch in frame.iter_slices(_ROWS_A_BLOCK) if len(frame) else [frame]:
        yield head + (batch.write_ndjson() if is_nested else _lines(batch.iter_rows()))
        head = ""


def _is_workbook(content: bytes) -> bool:
    if content.startswith(_OLD_OFFICE):
        return "Workbook".encode("utf-16-le") in content
    import zipfile

    try:
        names = zipfile.ZipFile(io.BytesIO(content)).namelist()
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        return False
    return any(name.startswith("xl/") for name in names) or b"opendocument.spread" in content[:100]


def _read_workbook(content: bytes, name: str) -> Iterator[str]:
    with needs_extra("excel"):
        import fastexcel

    try:
        book = fastexcel.read_excel(content)
        sheets = [
            book.load_sheet(title, header_row=None, skip_rows=0, dtypes="string")
            for title in book.sheet_names
        ]
        filled = [sheet for sheet in sheets if sheet.height and sheet.visible == "visible"]
        largest = max(filled, key=lambda sheet: sheet.height * sheet.width, default=None)
        rows = largest.to_polars().rows() if largest else []
    except fastexcel.FastExcelError:
        raise InputError("the spreadsheet is damaged, or has a password") from None
    if largest and len(filled) > 1:
        log.warning(
            "%s has %d sheets; only the largest, %r, is read", name, len(filled), largest.name
        )
    if rows:
        yield f"sep={SHEET_SEPARATOR}\n" + _lines(rows)


def _lines(rows: Iterable[Iterable[object]]) -> str:
    cells = (("" if cell is None else str(cell).translate(_FLAT) for cell in row) for row in rows)
    return "".join(SHEET_SEPARATOR.join(row) + "\n" for row in cells)
