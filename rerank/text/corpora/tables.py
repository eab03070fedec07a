"""A corpus in a table has a column of sources, and one of references for each annotator."""

import re
from collections.abc import Iterator, Sequence

from rerank.errors import InputError
from rerank.text.annotation import DELETED, AnnotatedSentence, annotate
from rerank.text.corpora.checks import ReferenceCheck
from rerank.text.corpora.pairing import Id, Source
from rerank.text.files import Kind, TextFile, as_id, quote
from rerank.text.files.column_names import Role
from rerank.text.sentences import as_sentence
from rerank.text.tables.cells import as_written, several
from rerank.text.tables.rows import Row, unquoted
from rerank.text.tables.table import Column, Content, Table

_MOST_BLANKS = 100


def read_table(
    file: TextFile, source_column: str | None, ref_columns: Sequence[str]
) -> Iterator[AnnotatedSentence]:
    """Read a corpus. With no header, the first column of sentences has the sources.

    The other columns of sentences then have the references.
    """
    table = Table.of(file, [source_column, *ref_columns])
    named = [table.named(name) for name in ref_columns]
    is_pair = (
        not table.has_header and table.width == 2 and table.columns[0].content is Content.LABELS
    )
    source = find_source(table, source_column or ("1" if is_pair else None), named)
    indices = [column.index for column in named or _references(table, source)]
    ids, labels = table.row_ids, [table.first_with(Role.DOCUMENT), table.first_with(Role.L1)]
    is_typed = table.has_header or file.kind is not Kind.TSV
    check = ReferenceCheck(file.name, table.unit, is_typed=is_typed)

    def parse(row: Row) -> tuple[int, str, list[str], AnnotatedSentence]:
        if len(row.cells) < source.index + 2 and not is_typed:
            excerpt = quote(" ".join(map(str, row.cells)))
            raise InputError(f"expected a source, a tab and its correction, but found {excerpt}")
        sentence = as_sentence(as_written(row.cell(source.index)))
        references = [as_sentence(text) for index in indices for text in several(row.cell(index))]
        document, l1 = (row(column.index).strip() or None if column else None for column in labels)
        annotated = annotate(sentence, references, document, l1, row_id(row, ids))
        return row.line, sentence, references, annotated

    def sentences() -> Iterator[AnnotatedSentence]:
        for line, sentence, references, annotated in table.parse(parse, empty=_is_ours(table)):
            check.check(line, sentence, references)
            yield annotated
        check.finish()

    return sentences()


def read_source_column(file: TextFile, name: str | None) -> Iterator[Source]:
    table = Table.of(file, [name])
    index, ids = find_source(table, name).index, table.row_ids
    empty = table.width == 1 or _is_ours(table)
    return table.parse(lambda row: (as_written(row.cell(index)), row_id(row, ids)), empty=empty)


def row_id(row: Row, ids: Column | None) -> Id:
    return as_id(row.cell(ids.index)) if ids and row(ids.index).strip() else None


def references_besides(file: TextFile, source_column: str | None, output: str) -> list[str]:
    """Return the numbers of the columns of references, except one known to hold an output."""
    table = Table.of(file, [source_column, output])
    if not (taken := table.find(output)):
        return []
    references = _references(table, find_source(table, source_column, [taken]), [taken])
    return [str(column.index + 1) for column in references]


def _is_ours(table: Table) -> bool:
    """Tell whether an empty row is a sentence, as a lone tab is in the corpora that we write."""
    return table.kind is Kind.TSV and not table.has_header and table.columns[:1] == table.texts[:1]


def find_source(table: Table, name: str | None, taken: Sequence[Column] = ()) -> Column:
    """Return the column that is named, or called a source, or the only one that could be."""
    if name:
        return table.named(name)
    texts = [column for column in table.texts if column not in taken]
    if not table.has_header:
        candidates = (texts or table.columns)[:1]
    else:
        known = [c for c in table.with_role(Role.SOURCE, Role.TEXT) if c not in taken]
        unknown = [column for column in texts if not column.role]
        candidates = known or unknown or (texts if len(table.texts) == 1 else [])
    return table.single_column(candidates, "the sources", "--source-column")


def _references(table: Table, source: Column, taken: Sequence[Column] = ()) -> list[Column]:
    if not table.has_header:
        later = [column for column in table.columns[source.index + 1 :] if column not in taken]
        references = [c for c in later if c.content in (Content.SENTENCES, Content.NOTHING)]
        if not references and source.index == 0:
            references = [column for column in later[:1] if column.content is Content.LABELS]
    else:
        others = [column for column in table.texts if column not in (source, *taken)]
        roles = (Role.REFERENCE, Role.CORRECTION, Role.OUTPUT, Role.TEXT)
        references = [c for c in table.with_role(*roles) if c not in (source, *taken)]
        if not references and len(others) == 1:
            references = others
    if not references and (table.length or table.has_header):
        raise table.which("the corrections", "--ref-column")
    return references


def format_tsv(sentence: AnnotatedSentence) -> str:
    return "\t".join(map(_quoted, [sentence.source, *reference_cells(sentence)])) + "\n"


def reference_cells(sentence: AnnotatedSentence) -> list[str]:
    """Return a cell for each annotator in order of id, blank where one is absent."""
    cells = dict.fromkeys(range(min(max(sentence.annotations, default=0) + 1, _MOST_BLANKS)), "")
    for annotator in sentence.annotations:
        cells[annotator] = sentence.reference(annotator) or (sentence.source and DELETED)
    return [cells[annotator] for annotator in sorted(cells)]


def _quoted(cell: str) -> str:
    plain = unquoted(cell) == cell and not re.match('"(?! )', cell)
    return cell if plain else '"' + cell.replace('"', '""') + '"'
