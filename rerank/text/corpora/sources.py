"""This module reads the source sentences that hypotheses belong to."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain, islice, tee

from rerank import text
from rerank.errors import InputError
from rerank.text.corpora.checks import checked_sources
from rerank.text.files import (
    TABLES,
    Kind,
    Readable,
    Record,
    TextFile,
    as_text,
    field_names,
    find_key,
    first_record,
    read_records,
)
from rerank.text.files.inputs import lines_of
from rerank.text.files.spool import Spool
from rerank.text.sentences import as_sentence


class Sources:
    """This is a named stream of sentences. It is read once, but can first be seen or counted."""

    def __init__(self, name: str, sentences: Iterable[str]) -> None:
        self.name = name
        self._sentences = iter(sentences)

    @classmethod
    def read(cls, file: Readable, *, raw: bool = False, column: str | None = None) -> "Sources":
        """Read any corpus, or a file with one sentence a line, which is kept as it is if `raw`."""
        file = TextFile.of(file)
        if file.kind is Kind.TEXT:  # This needs none of the readers, which take time to import.
            lines = (
                file.lines() if raw else checked_sources(file.name, file.parse_lines(as_sentence))
            )
            return cls(file.name, lines)
        from rerank.text.corpora.bea import is_essay

        sentences: Iterable[str]
        if file.kind is Kind.JSON and not is_essay(first_record(file)):
            sentences = (
                source for _, source in read_records(file, partial(_source_of, column, raw))
            )
        elif file.kind in TABLES:
            sentences = _in_table(file, column, str if raw else as_sentence)
        elif file.kind in (Kind.M2, Kind.JSON, Kind.XML):
            return cls(file.name, (sentence.source for sentence in text.read_corpus(file)))
        else:
            sentences = text.read_sentences(file)
        return cls(file.name, sentences if raw else checked_sources(file.name, sentences))

    def __iter__(self) -> Iterator[str]:
        return self._sentences

    def copy(self) -> "Sources":
        """Return another reader. Memory grows with the distance between the two."""
        self._sentences, other = tee(self._sentences)
        return Sources(self.name, other)

    def peek(self, count: int) -> list[str]:
        head = list(islice(self._sentences, count))
        self._sentences = chain(head, self._sentences)
        return head

    def count_lines(self) -> tuple[int, int]:
        """Count the sentences up to the last that is not empty, and in all."""
        spool = Spool(sentence + "\n" for sentence in self._sentences)
        self._sentences = chain.from_iterable(map(lines_of, spool))
        return spool.filled, spool.lines


def _source_of(column: str | None, raw: bool, record: Record) -> str:
    if (key := find_key(record, [column] if column else field_names.SOURCE)) is None:
        wanted = column or "source"
        raise InputError(f'expected a "{wanted}", but found the keys {", ".join(record)}')
    value = record[key]
    sentence = as_text(value, key)
    return value if raw and isinstance(value, str) and "\n" not in value else sentence


def _in_table(file: TextFile, column: str | None, normalize: Callable[[str], str]) -> Iterator[str]:
    from rerank.text.corpora.tables import find_source, has_empty_sentences
    from rerank.text.tables.table import Table

    table = Table(file, [column])
    index, empty = find_source(table, column).index, has_empty_sentences(table)
    rows = table.parse(lambda row: (normalize(row(index)), bool(row.cells)), empty=empty)
    return (source for source, is_row in rows if is_row or table.width == 1)
