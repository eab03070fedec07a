"""A table beside a corpus can give the writers' first languages."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from rerank.errors import InputError
from rerank.text.annotation import AnnotatedSentence
from rerank.text.files import Readable, TextFile, in_lockstep


def with_first_languages(
    sentences: Iterable[AnnotatedSentence], file: Readable
) -> Iterator[AnnotatedSentence]:
    """Add first languages from a table with a column headed `l1` and a row for each sentence."""
    file = TextFile.of(file)
    rows = ([cell.strip(' "').lower() for cell in line.split("\t")] for line in file.lines())
    header = next(rows, [])
    if "l1" not in header:
        raise InputError(f"{file.name}: expected a tab-separated table with a column named l1")
    column = header.index("l1")
    # A row that lacks only its language gets a space, so that it does not pass for a blank line.
    languages = ("".join(row[column : column + 1]) or (" " if any(row) else "") for row in rows)
    for sentence, l1 in in_lockstep([("the corpus", sentences), (file.name, languages)]):
        yield replace(sentence, l1=l1.strip() or None)
