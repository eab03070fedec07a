"""Where sentences start: by sentencex, which knows each language's stops and abbreviations."""

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence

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
_BEFORE_LATIN = re.compile("[\u3002\uff01\uff1f](?=[a-z])")
_QUOTATIVE = re.compile("\u300d[\u3068\u3063]")
"""Japanese goes on after a quotation with these particles."""


def sentence_starts(text: str, tokens: Sequence[Token], code: str) -> list[int]:
    """The tokens after the first that start one. In a script with capitals, it must have one."""
    if not (
        boundaries := [at for at in _boundaries(text, code) if tokens and at > tokens[0].start]
    ):
        return []
    offsets, found = [token.start for token in tokens], []
    has_ordinals = code == "en" and not looks_english([token.text for token in tokens])
    for offset in boundaries:
        at = bisect_left(offsets, offset)
        while 0 < at < len(tokens) and _opens(text, tokens[at - 1]):
            at -= 1
        if not 0 < at < len(tokens) or tokens[at].text in ",;:":
            continue
        if tokens[at].text[0].islower() and tokens[at - 1].text < "\u3000":
            continue
        before = text[max(tokens[at - 1].end - 5, 0) : tokens[at - 1].end]
        initial = _INITIAL.search(before)
        is_initial = initial and not initial[1].islower() and initial[1] < "\u0e00"
        if not (is_initial or (has_ordinals and _ORDINAL.search(before))):
            found.append(at)
    return found


def _boundaries(text: str, code: str) -> Iterator[int]:
    import sentencex

    bare = text.encode(errors="replace").decode()
    bare = _ENCLOSING.sub(" ", bare)
    for found in sentencex.get_sentence_boundaries(code, bare):
        last = start = found["start_index"]
        if not _QUOTATIVE.match(text, max(start - 1, 0)):
            yield start + len(found["text"]) - len(found["text"].lstrip())
        if text.isascii():
            continue
        yield from (own.end() for own in _BEFORE_LATIN.finditer(text, start, found["end_index"]))
        for space in _WITHOUT_STOPS.finditer(text, start, found["end_index"]):
            if space.end() - last >= _LONG:
                yield (last := space.end())


def _opens(text: str, token: Token) -> bool:
    """Whether it is a quote or a bracket that belongs to what follows."""
    if not _ENCLOSING.fullmatch(token.text):
        return False
    spaced_before = not text[max(token.start - 1, 0) : token.start].strip()
    spaced_after = text[token.end : token.end + 1].isspace()
    if spaced_before != spaced_after:
        return spaced_before
    return token.text not in _CLOSERS or token.text in "\u201c«"
