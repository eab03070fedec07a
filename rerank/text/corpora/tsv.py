"""Tab-separated corpora: a source, then one reference for each annotator."""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise
from statistics import mode
from typing import NamedTuple

from rerank._native import spelling_similarity, word_overlap
from rerank.errors import InputError, log
from rerank.text.annotation import AnnotatedSentence
from rerank.text.files import TextFile, field_names, quote
from rerank.text.sentences import as_sentence

# As a spreadsheet quotes. Tokenised speech, '" So it is . "', has spaces inside its marks instead.
_QUOTED = re.compile(r'"(?=.*""|\S(?:.*\S)?"$|"$)((?:[^"]|"")*)"')


class _Layout(NamedTuple):
    source: int
    references: list[int] | None  # None for all the columns after the source.
    document: int | None = None
    l1: int | None = None
    has_header: bool = False


def read_tsv(file: TextFile) -> Iterator[AnnotatedSentence]:
    """A header row may name the columns. Without one, a first column of ids is skipped."""
    rows = [line.split("\t") for line in file.start.split("\n", 50)[:50] if line.strip()]
    if not (layout := _from_header(rows[0])):
        has_header = _is_header(rows)
        layout = _Layout(int(_has_ids(rows[has_header:])), None, has_header=has_header)
        if has_header:
            log.warning("%s: the first row is taken for a header, and skipped", file.name)

    width = len(rows[0]) if layout.has_header else mode(map(len, rows))

    def parse(line: str) -> AnnotatedSentence:
        cells = _cells(line, width)
        if len(cells) < layout.source + 2 and len(cells) <= min(layout.references or [len(cells)]):
            raise InputError(
                f"expected a source, a tab and its correction, but found {quote(line)}"
            )
        columns = layout.references or range(layout.source + 1, len(cells))
        by_column = dict(enumerate(cells))
        sentence = AnnotatedSentence.from_references(
            as_sentence(by_column.get(layout.source, "")),
            [as_sentence(by_column.get(column, "")) for column in columns],
        )
        document, l1 = (by_column.get(-1 if c is None else c) or None for c in layout[2:4])
        return replace(sentence, document=document, l1=l1)

    # A lone tab is an empty sentence, but a line with nothing is no row at all.
    rows_read = file.parse_lines(lambda line: parse(line) if line.strip(" ") else None)
    sentences = (sentence for sentence in rows_read if sentence)
    if layout.has_header:
        next(sentence for sentence in sentences if sentence.source)
    return sentences


def _cells(line: str, width: int) -> list[str]:
    """A quotation mark may be the writer's, so it hides a tab only in a row that is too wide."""
    cells = line.split("\t")
    if len(cells) > width and not any(cell.startswith('" ') for cell in cells):
        with suppress(csv.Error):
            if len(joined := next(csv.reader([line], delimiter="\t", strict=True))) == width:
                return joined
    return [_unquoted(cell.strip()) for cell in cells]


def _unquoted(cell: str) -> str:
    quoted = _QUOTED.fullmatch(cell) if cell.startswith('"') else None
    return quoted[1].replace('""', '"') if quoted else cell


def _is_header(rows: list[list[str]]) -> bool:
    """Whether single words, none like another, stand above rows of sentences."""
    names = [cell.strip().lower() for cell in rows[0] if cell.strip()]
    sentences = sum(any(" " in cell.strip() for cell in row) for row in rows[1:])
    distinct = all(spelling_similarity(a, b) < 0.7 for a, b in pairwise(names))
    return (
        distinct and all(map(str.isidentifier, names)) and sentences > max(1, 0.9 * len(rows[1:]))
    )


def _has_ids(rows: list[list[str]]) -> bool:
    """Whether the first column is single words that say nothing of the two after it."""
    if not all(len(row) > 2 and " " not in row[0].strip() and row[0] != row[1] for row in rows):
        return False
    first, second = (sum(word_overlap(r[at], r[at + 1]) for r in rows) for at in (0, 1))
    return 4 * first < second


def _from_header(cells: list[str]) -> _Layout | None:
    names = [re.sub(r"[ _]?\d+$", "", _unquoted(cell.strip()).lower()) for cell in cells]
    names = [name.replace(" ", "_") for name in names]
    originals = [_unquoted(cell.strip()).lower() for cell in cells]

    def column(known: tuple[str, ...], among: list[str]) -> int | None:
        return next((among.index(name) for name in known if name in among), None)

    source = column(field_names.SOURCE, names)
    references = [
        at for at, name in enumerate(names) if name in field_names.REFERENCES and at != source
    ]
    if source is None or not references:
        return None
    document, l1 = column(field_names.DOCUMENT, names), column(field_names.L1, originals)
    return _Layout(source, references, document, l1, True)


def format_tsv(sentence: AnnotatedSentence) -> str:
    """A row with a column for each annotator in order of id, blank where one is absent."""
    absent = [""] * min(max(sentence.annotations, default=0) + 1, 100)
    cells = dict(enumerate(absent)) | {a: sentence.reference(a) for a in sentence.annotations}
    return "\t".join(map(_quoted, [sentence.source, *(cells[a] for a in sorted(cells))])) + "\n"


def _quoted(cell: str) -> str:
    plain = _unquoted(cell) == cell and not re.match('"(?! )', cell)
    return cell if plain else '"' + cell.replace('"', '""') + '"'
