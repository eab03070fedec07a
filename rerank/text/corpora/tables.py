"""A corpus in a table has a column of sources, and one of references for each annotator."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from rerank.errors import InputError
from rerank.text.annotation import AnnotatedSentence, annotate
from rerank.text.files import Kind, TextFile, quote
from rerank.text.files.column_names import Role
from rerank.text.sentences import as_sentence
from rerank.text.tables.rows import Row, unquoted
from rerank.text.tables.table import Column, Content, Table, several

_MOST_BLANKS = 100


def read_table(
    file: TextFile, source_column: str | None, ref_columns: Sequence[str]
) -> Iterator[AnnotatedSentence]:
    """Read a corpus. With no header, the first column of sentences has the sources.

    The other columns of sentences then have the references.
    """
    table = Table(file, [source_column, *ref_columns])
    named = [table.named(name) for name in ref_columns]
    source = find_source(table, source_column, named)
    indices = [column.index for column in named or _references(table, source)]
    takes_extra_cells = not (table.has_header or named)
    document, l1 = (
        next((column.index for column in table.columns if column.role is role), None)
        for role in (Role.DOCUMENT, Role.L1)
    )

    def parse(row: Row) -> AnnotatedSentence | None:
        if not row.cells:
            return None
        width = len(row.cells)
        if width <= min(indices, default=source.index + 1) and width < source.index + 2:
            expected = "a source, a tab" if file.kind is Kind.TSV else "a source"
            excerpt = quote(" ".join(row.cells))
            raise InputError(f"expected {expected} and its correction, but found {excerpt}")
        places = [*indices, *range(table.width, len(row.cells))] if takes_extra_cells else indices
        texts = (text for index in places for text in several(row(index)))
        sentence = annotate(as_sentence(row(source.index)), [*map(as_sentence, texts)])
        cells = (None if index is None else row(index).strip() or None for index in (document, l1))
        return replace(sentence, document=next(cells), l1=next(cells))

    return filter(None, table.parse(parse, empty=has_empty_sentences(table)))


def references_besides(file: TextFile, source_column: str | None, output: str) -> list[str]:
    """Return the numbers of the columns of references, except one known to hold an output."""
    table = Table(file, [source_column, output])
    if not (taken := table.find(output)):
        return []
    references = _references(table, find_source(table, source_column, [taken]))
    if not (others := [str(column.index + 1) for column in references if column != taken]):
        raise table.which("the corrections", "--ref-column")
    return others


def has_empty_sentences(table: Table) -> bool:
    """Tell whether an empty row is a sentence, as a lone tab is in the corpora that we write."""
    is_bare = not table.has_header and table.columns[:1] == table.texts[:1]
    return table.width == 1 or (table.file.kind is Kind.TSV and is_bare)


def find_source(table: Table, name: str | None, taken: Sequence[Column] = ()) -> Column:
    if name:
        return table.named(name)
    candidates = [
        column for column in table.with_role(Role.SOURCE, Role.TEXT) if column not in taken
    ]
    unknown = [column for column in table.texts if not column.role and column not in taken]
    if not table.has_header and not table.texts:
        unknown = table.columns[:1]
    in_order = not table.has_header or len(table.texts) == 2
    candidates = candidates or (unknown[:1] if in_order or unknown == table.texts[:1] else unknown)
    if len(candidates) > 1 and all(column.role is Role.TEXT for column in candidates):
        candidates = candidates[:1]
    if not candidates and len(table.texts) == 1:
        candidates = table.texts
    return table.single_column(candidates, "the sources", "--source-column")


def _references(table: Table, source: Column) -> list[Column]:
    if not table.has_header:
        later = table.columns[source.index + 1 :]
        kinds = (Content.SENTENCES, Content.NOTHING)
        references = [column for column in later if column.content in kinds]
        if not references and source.index == 0:
            references = [column for column in later[:1] if column.content is Content.LABELS]
    else:
        references = table.with_role(Role.REFERENCE, Role.CORRECTION, Role.OUTPUT, Role.TEXT)
        references = [column for column in references if column != source]
        others = [column for column in table.texts if column != source]
        if not references and len(others) == 1:
            references = others
    if not references and (table.sample or table.has_header):
        raise table.which("the corrections", "--ref-column")
    return references


def format_tsv(sentence: AnnotatedSentence) -> str:
    """Return a row with a column for each annotator in order of id, blank where one is absent."""
    absent = [""] * min(max(sentence.annotations, default=0) + 1, _MOST_BLANKS)
    cells = dict(enumerate(absent))
    cells |= {annotator: sentence.reference(annotator) for annotator in sentence.annotations}
    references = [cells[annotator] for annotator in sorted(cells)]
    return "\t".join(map(_quoted, [sentence.source, *references])) + "\n"


def _quoted(cell: str) -> str:
    plain = unquoted(cell) == cell and not re.match('"(?! )', cell)
    return cell if plain else '"' + cell.replace('"', '""') + '"'
