"""What the candidates wrote beyond their tokens: spaces, and all that they agree on.

A missing space after a comma is no edit of tokens, so it is voted on after those are made.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import accumulate

from rapidfuzz.distance import Indel, Postfix, Prefix

from rerank._native import has_unspaced
from rerank.language.english_words import looks_english
from rerank.language.not_prose import markup_of
from rerank.language.raw_sentence import Change
from rerank.text.diff import matching_runs

_WORD = re.compile(r"\S+")
_TOKENISED = re.compile(r" (?:[.,]|n['\u2019]t|['\u2019](?:s|m|d|ll|re|ve))(?!\S)")
"""Only a tokeniser puts a space before these."""
_FRENCH = "?!:;\u00bb"
_BREAK = re.compile("[\\t\\n\\r\\v\\f\\x85\\u2028\\u2029]")


def respacings(text: str, weights: Mapping[str, float]) -> list[Change]:
    """Return the spaces that over half of the candidates, by weight, add to the text or lack.

    A candidate that was tokenised abstains.
    """
    words, needed = text.split(), sum(weights.values()) / 2
    others = {other: weight for other, weight in weights.items() if other.split() != words}
    if sum(others.values()) <= needed or has_unspaced(text):
        return []
    letters, gaps = "".join(words), {*accumulate(map(len, words))}
    votes = defaultdict[int, float](float)
    for other, weight in others.items():
        if not _was_tokenised(text, other):
            for place in _other_gaps(letters, gaps, other.split()):
                votes[place] += weight
    if not (chosen := sorted(place for place, vote in votes.items() if vote > needed)):
        return []
    offsets = [offset for offset, character in enumerate(text) if not character.isspace()]
    keeps_french = not looks_english(words)
    changes = []
    for place in chosen:
        start, end = offsets[place - 1] + 1, offsets[place]
        is_french = keeps_french and (letters[place] in _FRENCH or letters[place - 1] == "\u00ab")
        if start == end or not (is_french or _BREAK.search(text[start:end])):
            changes.append(Change(start, end, " " if start == end else ""))
    return changes


def _other_gaps(letters: str, gaps: set[int], words: list[str]) -> Iterator[int]:
    """Yield the places, between letters that both have, where only one of them has a space."""
    their_gaps = {*accumulate(map(len, words))}
    for run in matching_runs(letters, "".join(words)):
        shift = run.new - run.old
        inside = range(run.old + 1, run.old + run.size)
        yield from (place for place in inside if (place in gaps) != (place + shift in their_gaps))


def _was_tokenised(text: str, other: str) -> bool:
    return len(_TOKENISED.findall(other)) > len(_TOKENISED.findall(text))


def changes_to_agreed(text: str, agreed: str) -> list[Change] | None:
    """Return the changes that give the text which all the systems wrote, with its own white space.

    Return None if that was tokenised, or would lose markup, a tab or a line end.
    """
    old, new = list(_WORD.finditer(text)), agreed.split()
    words = [match[0] for match in old]
    if words == new:
        return []
    if not (words and new) or markup_of(text) != markup_of(agreed) or _was_tokenised(text, agreed):
        return None
    changes, done, written = [], 0, 0
    for start, first, size in Indel.opcodes(words, new).as_matching_blocks():
        if start > done or first > written:
            # A neighbour on each side brings the spaces along, and is trimmed off again.
            left, right = int(done > 0), int(start < len(old))
            begin, end = old[done - left].start(), old[start + right - 1].end()
            changes.append(
                _trimmed(text, begin, end, " ".join(new[written - left : first + right]))
            )
        done, written = start + size, first + size
    return None if any(_BREAK.search(text[start:end]) for start, end, _ in changes) else changes


def _trimmed(text: str, start: int, end: int, new: str) -> Change:
    head = Prefix.similarity(text[start:end], new)
    tail = Postfix.similarity(text[start + head : end], new[head:])
    return Change(start + head, end - tail, new[head : len(new) - tail])
