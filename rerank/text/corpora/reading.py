"""This module reads sentences, and corpora of their corrections, in whichever format."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from rerank.errors import InputError, log
from rerank.text.annotation import AnnotatedSentence, annotate
from rerank.text.corpora.bea import is_essay, read_bea
from rerank.text.corpora.checks import checked_corpus
from rerank.text.corpora.imeasure_xml import read_imeasure_xml
from rerank.text.corpora.json_lines import read_corpus_json
from rerank.text.corpora.m2 import may_be_m2, read_m2
from rerank.text.corpora.tables import read_table
from rerank.text.files import TABLES, Kind, Readable, TextFile, first_record, in_lockstep
from rerank.text.inspection import Inspector
from rerank.text.sentences import as_sentence
from rerank.text.tables.table import Table


def read_sentences(file: Readable) -> Iterator[str]:
    """Read tokenised sentences, one a line or in a table's column. An empty line is one too."""
    file = TextFile.of(file)
    if file.kind in TABLES and len((table := Table(file)).texts) == 1:
        texts = table.texts
        return table.parse(lambda row: as_sentence(row(texts[0].index)), empty=table.width == 1)
    file.expect("one sentence a line", Kind.TEXT, Kind.EMPTY)
    return file.parse_lines(as_sentence)


def read_corpus(
    file: Readable,
    *,
    raw: bool = False,
    source_column: str | None = None,
    ref_columns: Sequence[str] = (),
) -> Iterator[AnnotatedSentence]:
    """Read the sentences of an M2 file, a table, JSON Lines, BEA-2019 JSON or I-measure XML.

    With `raw`, text that is not tokenised gets no warning; `tokenize_corpus` then makes it so. A
    table's columns are given by name or by number from 1, and are otherwise recognised.
    """
    file = TextFile.of(file)
    if has_edits(file):
        read = read_m2 if may_be_m2(file) else read_bea
        return read_imeasure_xml(file) if file.kind is Kind.XML else read(file)
    if file.kind is Kind.ESSAYS:
        raise InputError(f"{file.name}: these essays have no corrections; give --source and --ref")
    file.expect("a corpus in M2, JSON, XML or a table", *TABLES, Kind.JSON)
    if file.kind is Kind.JSON:
        return checked_corpus(file.name, read_corpus_json(file, source_column, ref_columns), raw)
    return checked_corpus(file.name, read_table(file, source_column, ref_columns), raw)


def has_edits(file: TextFile) -> bool:
    """Tell whether the file's format fixes the tokens, as pairs of sentences do not."""
    if file.kind is Kind.JSON:
        return is_essay(first_record(file))
    return file.kind is Kind.XML or may_be_m2(file)


def read_correct_text(file: Readable) -> Iterator[str]:
    """Read the sentences of plain text, or every annotator's corrections from a corpus."""
    file = TextFile.of(file)
    if file.kind in (Kind.TEXT, Kind.EMPTY):
        return read_sentences(file)
    return (reference for sentence in read_corpus(file) for reference in sentence.references())


def read_parallel(
    source: Readable, references: Sequence[Readable], *, raw: bool = False
) -> Iterator[AnnotatedSentence]:
    """Read a file of sources, with a file of references for each annotator.

    A blank line means that this annotator did not see the sentence. Essays are paired by their ids.
    """
    if not references:
        raise InputError("parallel text needs at least one file of references")
    first, *others = files = [*map(TextFile.of, [source, *references])]
    read = _pair_essays if all(file.kind is Kind.ESSAYS for file in files) else _pair_lines
    return checked_corpus(", ".join(file.name for file in files), read(first, others), raw)


def _pair_lines(first: TextFile, others: Sequence[TextFile]) -> Iterator[AnnotatedSentence]:
    inspectors = [Inspector(file.name, first.name) for file in others]
    files = [(file.name, read_sentences(file)) for file in (first, *others)]
    for sentence, *texts in in_lockstep(files):
        for inspector, text in zip(inspectors, texts, strict=True):
            inspector.check_order(sentence, text or sentence)
        yield annotate(sentence, texts)
    for inspector in inspectors:
        if inspector.shift:
            log.warning("%s", inspector.shift)


def _pair_essays(first: TextFile, others: Sequence[TextFile]) -> Iterator[AnnotatedSentence]:
    def read(file: TextFile) -> Iterator[tuple[str, str]]:
        return Table(file).parse(lambda row: (row(0), as_sentence(row(1))))

    corrected = [dict(read(file)) for file in others]
    for name, text in read(first):
        if not any(name in essays for essays in corrected):
            raise InputError(f"{others[0].name} lacks the essay {name} of {first.name}")
        yield replace(annotate(text, [essays.get(name, "") for essays in corrected]), document=name)
