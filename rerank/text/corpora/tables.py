"""Corpora in tables: a source, and one reference for each annotator."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from rerank.errors import InputError
from rerank.text.annotation import AnnotatedSentence, annotated
from rerank.text.files import Kind, TextFile, quote
from rerank.text.files.column_names import Role
from rerank.text.sentences import as_sentence
from rerank.text.tables.rows import Row, unquoted
from rerank.text.tables.table import Column, Content, Table, several


def read_table(
    file: TextFile, source_column: str | None, ref_columns: Sequence[str]
) -> Iterator[AnnotatedSentence]:
    """With no header, the first column of sentences has the sources, and the rest references."""
    table = Table(file, [source_column, *ref_columns])
    named = [table.named(name) for name in ref_columns]
    source = find_source(table, source_column, named)
    columns = [own.at for own in named or _references(table, source)]
    is_open = not (table.has_header or named)
    document, l1 = (
        next((own.at for own in table.columns if own.role is role), None)
        for role in (Role.DOCUMENT, Role.L1)
    )

    def parse(row: Row) -> AnnotatedSentence | None:
        if not row.cells:
            return None
        if len(row.cells) <= min(columns, default=source.at + 1) and len(row.cells) < source.at + 2:
            raise InputError(
                f"expected a source{', a tab' * (file.kind is Kind.TSV)} and its correction,"
                f" but found {quote(' '.join(row.cells))}"
            )
        places = [*columns, *range(table.width, len(row.cells) * is_open)]
        sentence = annotated(
            as_sentence(row(source.at)), [as_sentence(t) for at in places for t in several(row(at))]
        )
        facts = (None if at is None else row(at).strip() or None for at in (document, l1))
        return replace(sentence, document=next(facts), l1=next(facts))

    return filter(None, table.parse(parse, empty=has_empty_sentences(table)))


def references_besides(file: TextFile, source_column: str | None, output: str) -> list[str]:
    """The numbers of the columns of references, but for one that is known to hold an output."""
    table = Table(file, [source_column, output])
    if not (taken := table.find(output)):
        return []
    found = _references(table, find_source(table, source_column, [taken]))
    if not (others := [str(own.at + 1) for own in found if own != taken]):
        raise table.which("the corrections", "--ref-column")
    return others


def has_empty_sentences(table: Table) -> bool:
    """As we write a corpus, a lone tab is one. In any other table, it is only an empty row."""
    is_bare = not table.has_header and table.columns[:1] == table.texts[:1]
    return table.width == 1 or (table.file.kind is Kind.TSV and is_bare)


def find_source(table: Table, name: str | None, taken: Sequence[Column] = ()) -> Column:
    if name:
        return table.named(name)
    found = [own for own in table.having(Role.SOURCE, Role.TEXT) if own not in taken]
    unknown = [own for own in table.texts if not own.role and own not in taken]
    if not table.has_header and not table.texts:
        unknown = table.columns[:1]
    in_order = not table.has_header or len(table.texts) == 2
    found = found or (unknown[:1] if in_order or unknown == table.texts[:1] else unknown)
    if len(found) > 1 and all(own.role is Role.TEXT for own in found):
        found = found[:1]
    return table.only(
        found or (table.texts if len(table.texts) == 1 else []), "the sources", "--source-column"
    )


def _references(table: Table, source: Column) -> list[Column]:
    if not table.has_header:
        later = table.columns[source.at + 1 :]
        found = [own for own in later if own.content in (Content.SENTENCES, Content.NOTHING)]
        if not found and source.at == 0:
            found = [own for own in later[:1] if own.content is Content.LABELS]
    else:
        found = table.having(Role.REFERENCE, Role.CORRECTION, Role.OUTPUT, Role.TEXT)
        found = [own for own in found if own != source]
        others = [own for own in table.texts if own != source]
        found = found or others * (len(others) == 1)
    if not found and (table.sample or table.has_header):
        raise table.which("the corrections", "--ref-column")
    return found


def format_tsv(sentence: AnnotatedSentence) -> str:
    """A row with a column for each annotator in order of id, blank where one is absent."""
    absent = [""] * min(max(sentence.annotations, default=0) + 1, 100)
    cells = dict(enumerate(absent)) | {a: sentence.reference(a) for a in sentence.annotations}
    return "\t".join(map(_quoted, [sentence.source, *(cells[a] for a in sorted(cells))])) + "\n"


def _quoted(cell: str) -> str:
    plain = unquoted(cell) == cell and not re.match('"(?! )', cell)
    return cell if plain else '"' + cell.replace('"', '""') + '"'
