"""Corpora differ in their tokens. This module gives a text the tokens of one of them."""

import re
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

from rerank.errors import InputError

_LETTER = r"[^\W\d_]"
_CLITIC = r"(?i:n['\u2019]t|['\u2019](?:s|m|d|ll|re|ve))(?!\S)"

_BOUNDARIES = {
    # The patterns match each boundary inside a token, and standing apart.
    "hyphens": (rf"(?<=\w)-(?={_LETTER})", rf"(?<=\w) - (?={_LETTER})"),
    "slashes": (
        rf"(?<={_LETTER})/(?={_LETTER})(?![^\s.]{{0,200}}+\.\w)",
        rf"(?<={_LETTER}) / (?={_LETTER})",
    ),
    "clitics": (rf"(?<={_LETTER}){_CLITIC}", rf"(?<={_LETTER}) {_CLITIC}"),
}
_MARK_INSIDE = re.compile(r"[-/'\u2019](?<=\S.)\w")
_ADDRESS = r"(?<!\S)(?:\S+(?:://|@)|www\.)\S+"
_CLEAR = 3
"""A convention holds if it is over this many times as common as its opposite."""


class Tokenization(NamedTuple):
    """This says which of "hyphens", "slashes" and "clitics" a text splits off or leaves joined."""

    split: tuple[str, ...] = ()
    joined: tuple[str, ...] = ()

    @classmethod
    def of(cls, sentences: Iterable[str]) -> "Tokenization":
        """Find what the text does in at least three cases out of four, addresses apart."""
        text = re.sub(_ADDRESS, "", "\n".join(sentences))
        counts = {
            name: [len(re.findall(pattern, text)) for pattern in patterns]
            for name, patterns in _BOUNDARIES.items()
        }
        split = (name for name, (inside, apart) in counts.items() if apart > _CLEAR * inside)
        joined = (name for name, (inside, apart) in counts.items() if inside > _CLEAR * apart)
        return cls(tuple(split), tuple(joined))

    @classmethod
    def checked(cls, split: Iterable[str] = (), joined: Iterable[str] = ()) -> "Tokenization":
        tokenization = cls(tuple(split), tuple(joined))
        if not {*tokenization.split, *tokenization.joined} <= _BOUNDARIES.keys():
            raise InputError(f"a tokenisation can only speak of {', '.join(_BOUNDARIES)}")
        return tokenization

    def apply(self, sentence: str) -> str:
        """Return the sentence in this tokenisation. Addresses stay whole."""
        if self.split and _MARK_INSIDE.search(sentence):
            for name in self.split:
                sentence = _pattern(name, 0).sub(_set_apart, sentence)
        for name in self.joined:
            sentence = _pattern(name, 1).sub(lambda match: match[0].replace(" ", ""), sentence)
        return sentence


@cache
def _pattern(name: str, apart: int) -> re.Pattern[str]:
    return re.compile(rf"(?P<address>{_ADDRESS})|{_BOUNDARIES[name][apart]}")


def _set_apart(match: re.Match[str]) -> str:
    if match["address"]:
        return match[0]
    return f" {match[0]} " if len(match[0]) == 1 else f" {match[0]}"
