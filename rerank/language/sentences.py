"""Sentences are found by sentencex, which knows each language's stops and abbreviations."""

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import pairwise

from rerank.language.english_words import looks_english
from rerank.text.sentences import Token

_ENCLOSING = re.compile('["()\\[\\]\u201c\u201d\u201e«»\uff08\uff09]')
"""sentencex ends no sentence inside these, and learners often leave one open."""
_CLOSERS = frozenset("\"')]\u201d\u2019»\u201c\u2018«\u300d\u300f\uff09")
_INITIAL = re.compile(r"(?<![\w'\u2019\u093a-\u094f])([^\W\d_I])[\u093a-\u094f]?\. *$")
_ORDINAL = re.compile(r"(?<!\S)\d{1,2}\. *$")
_WITHOUT_STOPS = re.compile("[\u0e00-\u0eff] +(?=[\u0e00-\u0eff])")
"""In Thai and Lao a space ends a clause or a sentence, and nothing tells which."""
_LONG = 80
"""Such a space is taken to end a sentence after this many characters."""
_BEFORE_LATIN = re.compile("[\u3002\uff01\uff1f](?=[a-z])")
_QUOTATIVE = re.compile("\u300d[\u3068\u3063]")
"""Japanese goes on after a quotation with these particles."""
_WINDOW, _MARGIN = 8000, 1000
"""sentencex sees so many characters at once, the last of them only as context."""


def sentence_starts(text: str, tokens: Sequence[Token], code: str) -> list[int]:
    """Return the tokens after the first that start a sentence.

    In a script with capitals, a sentence must start with one.
    """
    boundaries = [start for start in _boundaries(text, code) if tokens and start > tokens[0].start]
    if not boundaries:
        return []
    offsets, starts = [token.start for token in tokens], []
    has_ordinals = code == "en" and not looks_english([token.text for token in tokens])
    for offset in boundaries:
        index = bisect_left(offsets, offset)
        while 0 < index < len(tokens) and _opens(text, tokens[index - 1]):
            index -= 1
        if not 0 < index < len(tokens) or tokens[index].text in ",;:":
            continue
        if tokens[index].text[0].islower() and tokens[index - 1].text < "\u3000":
            continue
        before = text[max(tokens[index - 1].end - 5, 0) : tokens[index - 1].end]
        initial = _INITIAL.search(before)
        is_initial = initial and not initial[1].islower() and initial[1] < "\u0e00"
        if not (is_initial or (has_ordinals and _ORDINAL.search(before))):
            starts.append(index)
    return starts


def _boundaries(text: str, code: str) -> Iterator[int]:
    bare = text.encode(errors="replace").decode()
    bare = _ENCLOSING.sub(" ", bare)
    for start, end in pairwise([0, *_proposed_starts(bare, code), len(bare)]):
        last = start
        if not _QUOTATIVE.match(text, max(start - 1, 0)):
            yield end - len(bare[start:end].lstrip())
        if text.isascii():
            continue
        yield from (stop.end() for stop in _BEFORE_LATIN.finditer(text, start, end))
        for space in _WITHOUT_STOPS.finditer(text, start, end):
            if space.end() - last >= _LONG:
                last = space.end()
                yield last


def _proposed_starts(text: str, code: str) -> Iterator[int]:
    """Yield sentencex's starts after the first. It gets windows, since its time is quadratic."""
    import sentencex

    offset = settled = 0
    while settled < len(text):
        spans = sentencex.get_sentence_boundaries(code, text[offset : offset + _WINDOW])
        limit = offset + _WINDOW - _MARGIN if offset + _WINDOW < len(text) else len(text)
        starts = [offset + span["start_index"] for span in spans]
        starts = [start for start in starts if settled < start <= limit]
        yield from starts
        # A window that opens with a sentence cannot open inside a quotation.
        offset, settled = starts[-1] if starts else limit - _MARGIN, limit


def _opens(text: str, token: Token) -> bool:
    """Tell whether the token is a quote or a bracket that belongs to what follows."""
    if not _ENCLOSING.fullmatch(token.text):
        return False
    spaced_before = not text[max(token.start - 1, 0) : token.start].strip()
    spaced_after = text[token.end : token.end + 1].isspace()
    if spaced_before != spaced_after:
        return spaced_before
    return token.text not in _CLOSERS or token.text in "\u201c«"
