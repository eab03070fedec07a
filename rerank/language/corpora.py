"""This module tokenises corpora of raw text."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import pairwise

from rerank.errors import located
from rerank.language.choice import find_language
from rerank.language.language import Language
from rerank.language.passages import split_passages
from rerank.language.raw_sentence import RawSentence
from rerank.text import AnnotatedSentence, extract_edits
from rerank.text.sentences import as_sentence

_PARAGRAPH_TOKENS = 40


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
    annotators, written = sorted(raw.annotations), raw.references()
    references = RawSentence.of_tokens(source, language).retokenize(written)
    if (source, references) == (raw.source, written):
        return raw
    pairs = zip(annotators, references, strict=True)
    edits = {annotator: extract_edits(source, text) for annotator, text in pairs}
    return replace(AnnotatedSentence.from_edits(source, edits), document=raw.document, l1=raw.l1)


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
