"""This module tokenises corpora of raw text."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain, islice, pairwise
from typing import NamedTuple

from rerank.errors import located
from rerank.language.choice import find_language
from rerank.language.language import Language
from rerank.language.passages import split_passages
from rerank.language.raw_sentence import RawSentence
from rerank.text import AnnotatedSentence, extract_edits
from rerank.text.corpora.sources import say_if_raw
from rerank.text.marks import join_pieces
from rerank.text.raw_or_tokens import SAMPLE, has_pieces, looks_raw
from rerank.text.sentences import as_sentence

_PARAGRAPH_TOKENS = 40


class TokenizedCorpus(NamedTuple):
    sentences: Iterator[AnnotatedSentence]
    was_raw: bool = False
    was_in_pieces: bool = False


def corpus_in_tokens(
    sentences: Iterator[AnnotatedSentence],
    name: str,
    language: str | None = None,
    *,
    raw: bool | None = None,
    split: bool = False,
) -> TokenizedCorpus:
    """Tokenise a corpus that is raw, and join its subwords. If `raw` is None, its start shows."""
    first = list(islice(sentences, SAMPLE))
    sentences, is_in_pieces = chain(first, sentences), False
    if raw is None:
        sources = [sentence.source for sentence in first]
        references = [text for sentence in first for text in sentence.references()[:1]]
        if is_in_pieces := has_pieces(sources) or has_pieces(references):
            sentences = map(_joined, sentences)
            sources, references = ([*map(join_pieces, texts)] for texts in (sources, references))
        say_if_raw(name, raw := looks_raw(sources) or looks_raw(references))
    if raw:
        sentences = tokenize_corpus(sentences, language, split=split, name=name)
    return TokenizedCorpus(sentences, bool(raw), is_in_pieces)


def _joined(sentence: AnnotatedSentence) -> AnnotatedSentence:
    source = join_pieces(sentence.source)
    return _with_references(sentence, source, [*map(join_pieces, sentence.references())])


def tokenize_corpus(
    sentences: Iterable[AnnotatedSentence],
    language: str | None = None,
    *,
    split: bool = False,
    name: str = "the corpus",
) -> Iterator[AnnotatedSentence]:
    """Yield the sources and references in tokens, with the edits between those.

    With `split`, as for training, a paragraph or an essay becomes its sentences.
    """
    rules = find_language(language)
    for number, raw in enumerate(sentences, 1):
        with located(f"{name}, sentence {number}"):
            written = RawSentence(raw.source, rules)
            sentence = _in_tokens(raw, as_sentence(written.source), rules)
        is_long = split and sentence.source.count(" ") >= _PARAGRAPH_TOKENS
        yield from _split_at(sentence, written.sentence_starts()) if is_long else [sentence]


def tokenize_lines(lines: Iterable[str], language: str | None = None) -> Iterator[str]:
    """Yield the tokenised sentences of each line, as a language model learns from them."""
    rules = find_language(language)
    passages = (passage for line in lines for passage in split_passages([line], rules))
    return (sentence.source for passage in passages for sentence in passage.sentences)


def _in_tokens(raw: AnnotatedSentence, source: str, language: Language) -> AnnotatedSentence:
    written = raw.references()
    references = RawSentence.of_tokens(source, language).retokenize(written)
    is_same = (source, references) == (raw.source, written)
    return raw if is_same else _with_references(raw, source, references)


def _with_references(
    sentence: AnnotatedSentence, source: str, references: Iterable[str]
) -> AnnotatedSentence:
    pairs = zip(sorted(sentence.annotations), references, strict=True)
    edits = {annotator: extract_edits(source, text) for annotator, text in pairs}
    annotations = AnnotatedSentence.from_edits(source, edits).annotations
    return replace(sentence, source=source, annotations=annotations, is_extracted=True)


def _split_at(whole: AnnotatedSentence, starts: Iterable[int]) -> Iterator[AnnotatedSentence]:
    """Split at `starts`, but never inside an edit. An insertion there goes with what follows."""
    tokens = whole.source.split()
    edits = [edit for gold in whole.annotations.values() for edit in gold]
    cuts = (start for start in starts if not any(edit.start < start < edit.end for edit in edits))
    for first, last in pairwise([0, *cuts, len(tokens)]):
        annotations = {
            annotator: tuple(
                edit._replace(start=edit.start - first, end=edit.end - first)
                for edit in gold
                if first <= edit.start < last or edit.start == last == len(tokens)
            )
            for annotator, gold in whole.annotations.items()
        }
        yield replace(whole, source=" ".join(tokens[first:last]), annotations=annotations)
