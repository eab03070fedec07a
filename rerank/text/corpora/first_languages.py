"""A table beside a corpus can give the writers' first languages."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from rerank.text.annotation import AnnotatedSentence
from rerank.text.files import Readable, TextFile, in_lockstep
from rerank.text.tables.table import Table

_UNKNOWN = "?"


def with_first_languages(
    sentences: Iterable[AnnotatedSentence], file: Readable
) -> Iterator[AnnotatedSentence]:
    """Add first languages from a table with a column headed `l1` and a row for each sentence."""
    file = TextFile.of(file)
    table = Table.of(file, ["l1"])
    column = table.named("l1").index
    # A row that lacks only its language must not pass for a blank line.
    languages = table.parse(lambda row: row(column).strip().lower() or _UNKNOWN, empty=True)
    for sentence, l1 in in_lockstep([("the corpus", sentences), (file.name, languages)]):
        yield replace(sentence, l1=None if l1 == _UNKNOWN else l1)
