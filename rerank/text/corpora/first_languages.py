"""Writers' first languages, from a table beside a corpus that lacks them."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from rerank.errors import InputError
from rerank.text.annotation import AnnotatedSentence
from rerank.text.files import Readable, TextFile, in_lockstep


def with_first_languages(
    sentences: Iterable[AnnotatedSentence], file: Readable
) -> Iterator[AnnotatedSentence]:
    """The table has a header with a column `l1`, and a row for each sentence."""
    file = TextFile.of(file)
    rows = ([cell.strip(' "').lower() for cell in line.split("\t")] for line in file.lines())
    if "l1" not in (header := next(rows, [])):
        raise InputError(f"{file.name}: expected a tab-separated table with a column named l1")
    column = header.index("l1")
    languages = ("".join(row[column : column + 1]) or " " * any(row) for row in rows)
    for sentence, l1 in in_lockstep([("the corpus", sentences), (file.name, languages)]):
        yield replace(sentence, l1=l1.strip() or None)
