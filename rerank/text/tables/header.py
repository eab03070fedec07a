"""This module finds where a table starts: below any title, and below its header if it has one."""

import re
from collections.abc import Sequence
from itertools import pairwise

from rerank._native import spelling_similarity
from rerank.text.files.column_names import (
    TEXT_ROLES,
    Role,
    is_header,
    is_sentence,
    role_of,
    words_of,
)
from rerank.text.tables.cells import is_number, is_whole
from rerank.text.tables.rows import Row

_TITLES = 10
"""The header is among so many rows that are not empty."""
_BARE_NAME = re.compile(
    r"(?:(?:the|model|system|corrected|source|original) ?)?(?:sentence|text)s?|\w+(?: \d+)?"
    r"|(?:model|system) \w+"
)
_ENDS_A_SENTENCE = re.compile(r"[.?!,\"\u3002\uff01\uff1f\u061f\u0964]\s*\Z")


def find_header(rows: Sequence[Row], wanted: Sequence[str]) -> tuple[int, list[str]]:
    """Return the last line above the table's body, and the header's names, if there are any.

    `wanted` are the words of names that the user gave. A header may have only unknown names.
    """
    filled = [row for row in rows if row.filled]
    usual = max((row.filled for row in filled), default=0)
    texts = [[str(cell).strip() for cell in row.cells] for row in filled[:_TITLES]]
    for row, cells in zip(filled, texts, strict=False):
        if any(words_of(cell) in wanted for cell in cells):
            return row.line, cells
    for index, (row, cells) in enumerate(zip(filled, texts, strict=False)):
        names, rest = [*filter(None, cells)], filled[index + 1 :]
        if is_header(cells) or (usual == 1 and index < 3 and _is_lone_name(names[0])):
            if usual > 1 or index == 0 or not rows[rows.index(row) - 1].filled:
                return row.line, cells
        elif names == [*map(str, range(len(names)))] and rest and not is_whole(rest[0].cells[-1]):
            return row.line, []  # pandas numbers the columns that have no names.
        if 2 * row.filled > usual > 1 or (usual == 2 and not cells[0]):
            if _stands_out(cells, rest):
                return row.line, cells
            break
    return _title_lines(rows), []


def _is_lone_name(cell: str) -> bool:
    return bool(role_of(cell) and _BARE_NAME.fullmatch(words_of(cell)))


def _may_be_name(cell: str) -> bool:
    is_abbreviation = len(cell) < 5 and cell[:-1].isalpha()
    return cell.count(" ") < 4 and (is_abbreviation or not _ENDS_A_SENTENCE.search(cell))


def _text_role(name: str) -> Role | None:
    return role if (role := role_of(name)) in TEXT_ROLES else None


def _stands_out(cells: Sequence[str], rest: Sequence[Row]) -> bool:
    """Tell whether a row has only short names, above a column of numbers or above sentences."""
    names = [cell.lower() for cell in cells if cell]
    if not rest or not all(map(_may_be_name, names)):
        return False
    for index, name in enumerate(cells):
        if not is_number(name) and all(row(index) and is_number(row.cell(index)) for row in rest):
            return True
    sentences = [[cell for cell in map(str, row.cells) if is_sentence(cell)] for row in rest]
    if any(is_sentence(name) for name in names):  # A greeting is short too, but seldom alone.
        sentences = [[*filter(_ENDS_A_SENTENCE.search, row)] for row in sentences]
    is_pair = any(
        spelling_similarity(a[:100], b[:100]) >= 0.75 and _text_role(a) == _text_role(b)
        for a, b in pairwise(names)
    )
    has_values = any(name[0].isdigit() for name in names)
    return not (is_pair or has_values) and sum(map(bool, sentences)) > 0.7 * len(rest)


def _title_lines(rows: Sequence[Row]) -> int:
    """Count the lines of a title: single cells, which an empty row parts from a wider table."""
    wide = next((index for index, row in enumerate(rows[:_TITLES]) if row.filled > 1), 0)
    has_title = wide > 1 and not rows[wide - 1].filled and any(row.filled for row in rows[:wide])
    return rows[wide - 1].line if has_title else -1
