"""This module reads sentences, and corpora of their corrections, in whichever format."""

from collections.abc import Iterator, Sequence
from itertools import chain, islice
from operator import itemgetter

from rerank import language
from rerank.errors import InputError, located
from rerank.text.annotation import AnnotatedSentence, annotate
from rerank.text.corpora.bea import is_essay, read_bea
from rerank.text.corpora.checks import ReferenceCheck
from rerank.text.corpora.imeasure_xml import read_imeasure_xml
from rerank.text.corpora.json_lines import read_corpus_json
from rerank.text.corpora.m2 import may_be_m2, read_m2
from rerank.text.corpora.pairing import pair_by_id
from rerank.text.corpora.sources import Sources, say_if_raw
from rerank.text.corpora.tables import read_source_column, read_table
from rerank.text.files import TABLES, Kind, Readable, TextFile, first_record, in_lockstep
from rerank.text.files.command_files import command_files
from rerank.text.raw_or_tokens import SAMPLE, looks_raw
from rerank.text.sentences import as_sentence, normalize_spaces
from rerank.text.tables.table import Table


def read_sentences(file: Readable) -> Iterator[str]:
    """Read sentences as they are, one a line or in a table's column. An empty line is one too."""
    file = TextFile.of(file)
    if _has_one_column(file):
        return iter(Sources.read(file, raw=False))
    file.expect("one sentence a line", Kind.TEXT, Kind.EMPTY)
    return file.parse_lines(as_sentence)


def _has_one_column(file: TextFile) -> bool:
    return file.kind in TABLES and len(Table.of(file).texts) == 1


def read_native(
    file: Readable, *, raw: bool | None = None, code: str | None = None
) -> Iterator[str]:
    """Read correct text in tokens. Raw text is split by the rules of the language's `code`."""
    file = TextFile.of(file)
    if _has_one_column(file):
        lines: Iterator[str] = map(itemgetter(0), read_source_column(file, None))
    else:
        file.expect("one sentence a line", Kind.TEXT, Kind.EMPTY)
        lines = iter(file.start.split("\n", SAMPLE)[:SAMPLE])
    first = list(islice(lines, SAMPLE))
    if raw is None:
        say_if_raw(file.name, raw := looks_raw(first))
    if not raw:
        return read_sentences(file)
    return language.tokenize_lines(chain(first, lines) if file.table else file.lines(), code)


def read_corpus(
    file: Readable,
    *,
    raw: bool = False,
    source_column: str | int | None = None,
    ref_columns: Sequence[str | int] | str | int = (),
) -> Iterator[AnnotatedSentence]:
    """Read the sentences of an M2 file, a table, JSON Lines, BEA-2019 JSON or I-measure XML.

    Text that is plainly raw is tokenised. With `raw` it stays as it is, for `tokenize_corpus`. A
    table's columns are given by name or by number from 1, and are otherwise recognised.
    """
    file = TextFile.of(file)
    if has_edits(file):
        read = read_m2 if may_be_m2(file) else read_bea
        return read_imeasure_xml(file) if file.kind is Kind.XML else read(file)
    if file.kind is Kind.ESSAYS:
        raise InputError(f"{file.name}: these essays have no corrections; give --source and --ref")
    if file.kind is Kind.TEXT and file.start.lstrip().startswith("<"):
        raise InputError(f"{file.name}: of XML, only the I-measure's is read; save it as a table")
    file.expect("a corpus in M2, JSON, XML or a table", *TABLES, Kind.JSON)
    read_pairs = read_corpus_json if file.kind is Kind.JSON else read_table
    command_files().use("source_column", "ref_column")
    references = [ref_columns] if isinstance(ref_columns, str | int) else ref_columns
    pairs = read_pairs(file, str(source_column or "") or None, [*map(str, references)])
    return pairs if raw else language.corpus_in_tokens(pairs, file.name).sentences


def has_edits(file: TextFile) -> bool:
    """Tell whether the file's format fixes the tokens, as pairs of sentences do not."""
    if file.kind is Kind.JSON:
        return is_essay(first_record(file))
    return file.kind is Kind.XML or may_be_m2(file)


def read_correct_text(file: Readable) -> Iterator[str]:
    """Read the sentences of plain text, or every annotator's corrections from a corpus."""
    file = TextFile.of(file)
    if file.kind in (Kind.TEXT, Kind.EMPTY):
        return read_native(file)
    return (reference for sentence in read_corpus(file) for reference in sentence.references())


def read_parallel(
    source: Readable,
    references: Sequence[Readable],
    *,
    raw: bool = False,
    source_column: str | None = None,
) -> Iterator[AnnotatedSentence]:
    """Read a file of sources, with a file of references for each annotator.

    A blank line means that this annotator did not see the sentence. Files that have ids are paired
    by them. `raw` is as for `read_corpus`.
    """
    if not references:
        raise InputError("parallel text needs at least one file of references")
    sources = Sources.read(source, raw=True, column=source_column)
    files = [*map(TextFile.of, references)]
    for file in files:
        if not _has_one_column(file):
            file.expect("one sentence a line", Kind.TEXT, Kind.EMPTY)
    pairs = _pair_references(sources, [Sources.read(file, raw=True) for file in files])
    return pairs if raw else language.corpus_in_tokens(pairs, sources.name).sentences


def _pair_references(sources: Sources, others: Sequence[Sources]) -> Iterator[AnnotatedSentence]:
    names = [other.name for other in others]
    check = ReferenceCheck(", ".join(names), "line", [sources.name, *names])
    files = [(other.name, _in_order_of(sources, other, len(others) > 1)) for other in others]
    entries = sources.copy().entries
    with check.explain_mismatch():
        for line, texts in enumerate(in_lockstep([(sources.name, sources), *files]), 1):
            _, id = next(entries)
            with located(f"{sources.name}, line {line}"):
                source, *references = map(as_sentence, map(normalize_spaces, texts))
            check.check(line, source, references)
            document = str(id) if sources.are_essays else None
            yield annotate(source, references, id=id, document=document)
    check.finish()


def _in_order_of(sources: Sources, references: Sources, may_lack: bool) -> Iterator[str]:
    if not (sources.has_ids and references.has_ids):
        return iter(references)
    names, entries = (sources.name, references.name), sources.copy().entries
    pairs = pair_by_id(entries, references.entries, itemgetter(1), names, may_lack=may_lack)
    return (reference[0] if reference else "" for _, reference in pairs)
