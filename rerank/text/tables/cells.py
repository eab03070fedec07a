"""This module reads what a cell holds: a number, a sentence, or a list of sentences."""

import ast
import math
import re
import warnings
from contextlib import suppress

from rerank.errors import InputError
from rerank.text.files import NUMBER
from rerank.text.files.sheets import Cell
from rerank.text.scripts import normalize

_WHOLE = re.compile(r"\s*\d+(?:[.,]0+)?\s*")
_REAL = re.compile(rf"\+?(?:{NUMBER}|-?\.\d+)", re.IGNORECASE)
NOTHING = frozenset(["", "n/a", "na", "nan", "null", "none", "<na>"])
"""Programs write these for a missing value."""
_ERROR = re.compile(r"#(?:NAME\?|N/A|(?:DIV/0|REF|VALUE|NUM|NULL|SPILL|CALC|ERROR)!)|Err:\d{3}")
_STRING = re.compile(r"""'[^'\\]*(?:\\.[^'\\]*)*'|"[^"\\]*(?:\\.[^"\\]*)*\"""")
_BETWEEN = re.compile(r"[,\s]*")


def is_whole(cell: Cell) -> bool:
    return (
        bool(_WHOLE.fullmatch(cell)) if isinstance(cell, str) else type(cell) is int and cell >= 0
    )


def is_number(cell: Cell) -> bool:
    """Tell whether the cell has a number, or stands for a missing one."""
    try:
        as_number(cell)
    except InputError:
        return False
    return True


def as_number(cell: Cell) -> float | None:
    """Return a number, which as text may have a decimal comma, or None if it is missing."""
    try:
        number = float(cell)
    except ValueError:
        if (text := _plain_number(str(cell))) in NOTHING:
            return None
        if not _REAL.fullmatch(text):
            raise InputError(f"expected a number, but found {cell!r:.32}") from None
        number = float(text)
    return None if math.isnan(number) else number


def _plain_number(cell: str) -> str:
    text = normalize("NFKC", cell).strip().removesuffix("%").rstrip()
    return text.lower().replace(",", ".").replace("\u2212", "-")


def as_written(cell: Cell) -> str:
    """Return the text of a cell that should have a sentence."""
    if (text := str(cell))[:1] in ("#", "E") and _ERROR.fullmatch(text):
        raise InputError(f"expected a sentence, but the cell has the error {text}")
    return text


def several(cell: Cell) -> list[str]:
    """Return the texts of a cell that holds a list, as pandas or numpy writes one, or the cell."""
    if (text := as_written(cell))[:2] not in ("['", '["') or not text.endswith("]"):
        return [text]
    literals, done = [], 1
    while literal := _STRING.match(text, done):
        literals.append(literal[0])
        done = _BETWEEN.match(text, literal.end()).end()  # type: ignore[union-attr]
    if done == len(text) - 1:
        with suppress(ValueError, SyntaxError), warnings.catch_warnings(action="ignore"):
            return [ast.literal_eval(entry).encode(errors="replace").decode() for entry in literals]
    return [text]
