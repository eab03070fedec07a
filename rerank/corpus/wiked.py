"""Edited sentences in two revisions, by the WikEd method (Grundkiewicz 2017, section 3.2)."""

import math
import re
from collections.abc import Collection, Iterator, Sequence
from itertools import product

from rapidfuzz.distance import Levenshtein

from rerank.corpus.wikitext import sentences_of, split_blocks
from rerank.text.diff import differences

_LENGTHS = range(2, 121)
_MAX_LENGTH_DIFFERENCE = 5
_MAX_DISTANCE, _LOG_BASE = 0.3, 20
_MAX_COMPARISONS = 250_000
"""Beyond this, a stretch of a page was replaced, not edited."""

VULGAR_WORDS = frozenset(
    stem + ending
    for stem in ("fuck", "shit", "bullshit", "cunt", "bitch", "asshole", "wank", "poop", "slut")
    for ending in ("", "s", "es", "ed", "er", "ers", "ing", "y", "ty", "py", "face", "head")
)
_LONG_STRING = re.compile(r"\S{41}")
_MARKUP = re.compile(r"\[ ?\[|\] ?\]|\{ ?[{|]|[}|] ?\}|\| ?\||= ?=|< ?/? ?[a-zA-Z!]|\[ ?https?:")
_NUMBERS = re.compile(
    r"\S*\d\S*|January|February|March|April|May|June|July|August|September|October|November|December"
)


def edited_sentences(old: str, new: str) -> Iterator[tuple[str, str]]:
    """Yield the edited sentences of two versions of a page, in order. Only changes are parsed."""
    for blocks in differences(split_blocks(old), split_blocks(new)):
        if all(blocks):
            before, after = ([s for block in side for s in sentences_of(block)] for side in blocks)
            for removed, added in differences(before, after):
                yield from _pair_up(removed, added)


def relative_distance(old: Sequence[str], new: Sequence[str]) -> float:
    """Return edits per word times a log of the length, so long sentences get fewer per word."""
    shorter = min(len(old), len(new))
    return Levenshtein.distance(old, new) / shorter * math.log(shorter, _LOG_BASE)


def _pair_up(removed: Sequence[str], added: Sequence[str]) -> list[tuple[str, str]]:
    """Pair removed with added sentences, the closest first, and each sentence once."""
    if len(removed) * len(added) > _MAX_COMPARISONS:
        return []
    olds, news = (
        [(i, words) for i, text in enumerate(side) if len(words := text.split()) in _LENGTHS]
        for side in (removed, added)
    )
    near = sorted(
        (distance, i, j)
        for (i, old), (j, new) in product(olds, news)
        if abs(len(old) - len(new)) < _MAX_LENGTH_DIFFERENCE
        and (distance := relative_distance(old, new)) < _MAX_DISTANCE
        and not set(old).isdisjoint(new)
    )
    partners: dict[int, int] = {}
    for _, i, j in near:
        if i not in partners and j not in partners.values():
            partners[i] = j
    return [(removed[i], added[j]) for i, j in sorted(partners.items()) if removed[i] != added[j]]


def suspicions(old: str, new: str, vulgar: Collection[str] = VULGAR_WORDS) -> list[str]:
    """Return the reasons to doubt that a pair is a correction. `vulgar` is in lower case."""
    both, after = f"{old} {new}", new.split()
    changed = [word for sides in differences(old.split(), after) for side in sides for word in side]
    words = sum(any(map(str.isalpha, token)) for token in after)
    checks = {
        "vulgar": any(word in vulgar for word in both.lower().split()),
        "long-string": _LONG_STRING.search(both),
        "markup": _MARKUP.search(both),
        "numbers": all(map(_NUMBERS.fullmatch, changed)),
        "final-stop": old in (f"{new} .", f"{new} ;"),
        "non-words": len(after) - words > words / 2,
    }
    return [name for name, holds in checks.items() if holds]
