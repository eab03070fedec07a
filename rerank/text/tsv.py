"""Tab-separated corpora: a source, then one reference for each annotator."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from rerank.errors import InputError
from rerank.text import field_names
from rerank.text.annotation import AnnotatedSentence
from rerank.text.inputs import TextFile, quote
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
    """A header row may name the columns. Without one, a first column of numbers is skipped."""
    rows = [line.split("\t") for line in file.start.split("\n", 50)[:50] if line.strip()]
    layout = _from_header(rows[0]) or _Layout(int(all(map(_is_numbered, rows))), None)

    def parse(line: str) -> AnnotatedSentence:
        cells = [_unquoted(cell.strip()) for cell in line.split("\t")]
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


def _unquoted(cell: str) -> str:
    quoted = _QUOTED.fullmatch(cell) if cell.startswith('"') else None
    return quoted[1].replace('""', '"') if quoted else cell


def _is_numbered(cells: list[str]) -> bool:
    return len(cells) > 2 and cells[0].strip().isdecimal() and cells[0] != cells[1]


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
    return _Layout(
        source,
        references,
        column(field_names.DOCUMENT, names),
        column(field_names.L1, originals),
        True,
    )


def format_tsv(sentence: AnnotatedSentence) -> str:
    """A row with a column for each annotator in order of id, blank where one is absent."""
    absent = [""] * min(max(sentence.annotations, default=0) + 1, 100)
    cells = dict(enumerate(absent)) | {a: sentence.reference(a) for a in sentence.annotations}
    return "\t".join(map(_quoted, [sentence.source, *(cells[a] for a in sorted(cells))])) + "\n"


def _quoted(cell: str) -> str:
    return cell if _unquoted(cell) == cell else '"' + cell.replace('"', '""') + '"'
