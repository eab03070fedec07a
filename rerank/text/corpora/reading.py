"""Corpora of sentences and their corrections, in whichever format."""

from collections.abc import Iterator, Sequence

from rerank.errors import InputError, log
from rerank.text.annotation import AnnotatedSentence
from rerank.text.corpora.bea import is_essay, read_bea
from rerank.text.corpora.checks import checked_corpus
from rerank.text.corpora.imeasure_xml import read_imeasure_xml
from rerank.text.corpora.json_lines import read_corpus_json
from rerank.text.corpora.m2 import may_be_m2, read_m2
from rerank.text.corpora.tsv import read_tsv
from rerank.text.files import Kind, Readable, TextFile, first_record, in_lockstep, read_sentences
from rerank.text.inspection import Inspector


def read_corpus(file: Readable) -> Iterator[AnnotatedSentence]:
    """The sentences of an M2, TSV, JSON Lines, BEA-2019 JSON or I-measure XML file."""
    file = TextFile.of(file)
    if may_be_m2(file):
        return read_m2(file)
    file.expect("a corpus in M2, TSV, JSON or XML", Kind.TSV, Kind.JSON, Kind.XML)
    if file.kind is Kind.XML:
        return read_imeasure_xml(file)
    if file.kind is Kind.TSV:
        return checked_corpus(file.name, read_tsv(file))
    if is_essay(first_record(file)):
        return read_bea(file)
    return checked_corpus(file.name, read_corpus_json(file))


def read_correct_text(file: Readable) -> Iterator[str]:
    """Sentences from plain text, or every annotator's corrections from a corpus."""
    file = TextFile.of(file)
    if file.kind in (Kind.TEXT, Kind.EMPTY):
        return read_sentences(file)
    return (reference for sentence in read_corpus(file) for reference in sentence.references())


def read_parallel(source: Readable, references: Sequence[Readable]) -> Iterator[AnnotatedSentence]:
    """A file of sources, and one of references for each annotator.

    A blank line means that this annotator did not see the sentence.
    """
    if not references:
        raise InputError("parallel text needs at least one file of references")
    first, *others = map(TextFile.of, [source, *references])
    name = ", ".join(file.name for file in (first, *others))
    return checked_corpus(name, _parallel(first, others))


def _parallel(first: TextFile, others: Sequence[TextFile]) -> Iterator[AnnotatedSentence]:
    inspectors = [Inspector(file.name, first.name) for file in others]
    files = [(file.name, read_sentences(file)) for file in (first, *others)]
    for sentence, *texts in in_lockstep(files):
        for inspector, text in zip(inspectors, texts, strict=True):
            inspector.see_order(sentence, text or sentence)
        yield AnnotatedSentence.from_references(sentence, texts)
    for inspector in inspectors:
        if inspector.shift:
            log.warning("%s", inspector.shift)
