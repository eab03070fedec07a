"""This module warns of sources and corpora that can be read, but are probably not as meant."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from rerank._native import word_overlap
from rerank.errors import log
from rerank.text.annotation import AnnotatedSentence
from rerank.text.marks import ESCAPE, SUBWORD_MARK
from rerank.text.scripts import is_unspaced

_SAMPLE = 1000
"""So many sentences at the start are looked at."""
_MIN_OVERLAP = 0.2
"""A correction whose word overlap with its source is no higher is unlike it."""
_GLUED_END = re.compile(r"[^\W\d_]{3}[.!?]$")


def checked_sources(name: str, sources: Iterable[str]) -> Iterator[str]:
    """Yield the sources, and give any warning after the last."""
    sample = []
    remaining = iter(sources)
    for source in remaining:
        sample.append(source)
        yield source
        if len(sample) == _SAMPLE:
            break
    yield from remaining
    _warn_of_tokens(name, "sentences", sample)


def checked_corpus(
    name: str, sentences: Iterable[AnnotatedSentence], raw: bool
) -> Iterator[AnnotatedSentence]:
    """Yield the sentences, and give any warning after the last."""
    sample, deleted = [], []
    for number, sentence in enumerate(sentences, 1):
        if number <= _SAMPLE:
            sample.append(sentence)
        if (
            sentence.source
            and any(sentence.annotations.values())
            and not any(sentence.references())
        ):
            deleted.append(number)
        yield sentence
    if deleted:
        log.warning(
            "%s: %d sentences, from number %d, have only blank corrections, which delete them",
            *(name, len(deleted), deleted[0]),
        )
    if not raw:
        check_tokens(name, sample)
    likeness = Counter[int]()
    for sentence in sample:
        for annotator in sentence.annotations:
            alike = word_overlap(sentence.source, sentence.reference(annotator)) > _MIN_OVERLAP
            likeness[annotator] += 1 if alike else -1
    if unlike := [annotator for annotator, balance in likeness.items() if balance < -2]:
        log.warning(
            "%s: correction %d is mostly unlike its source; is it one?", name, unlike[0] + 1
        )


def check_tokens(name: str, sample: Sequence[AnnotatedSentence]) -> None:
    if not _warn_of_tokens(name, "sources", [sentence.source for sentence in sample]):
        references = [text for sentence in sample for text in sentence.references()]
        _warn_of_tokens(name, "corrections", references)


def _warn_of_tokens(name: str, role: str, texts: list[str]) -> bool:
    """Warn if the texts are not plain tokens, and return whether there was a warning."""
    size = sum(map(bool, texts))
    if 50 * sum(bool(SUBWORD_MARK.search(text) or ESCAPE.search(text)) for text in texts) > size:
        log.warning("%s: the %s have subword marks or Moses escapes; give plain tokens", name, role)
    elif 3 * sum(bool(_GLUED_END.search(text[-4:])) for text in texts) > size:
        log.warning(
            "%s: the %s look untokenised; punctuation should stand apart, or give --raw", name, role
        )
    elif is_unspaced(texts):
        log.warning(
            "%s: the %s have no spaces between their words, so each is one token; give --raw",
            *(name, role),
        )
    else:
        return False
    return True
