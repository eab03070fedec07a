"""A language gives the rules that raw text needs: for tokens, sentences and spacing."""

import re
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterable, Sequence
from unicodedata import category

from rerank._native import has_unspaced
from rerank.language.sentences import sentence_starts
from rerank.text.sentences import Token

CLITIC = re.compile(r"(?i:n't|'(?:s|m|d|ll|re|ve))|nt")

_CLOSING = frozenset([*".,;:!?)]}%…»", "..."])
_OPENING = frozenset("([{$£€¿¡«")
_FIRST_FOREIGN, _FIRST_SIGN, _FIRST_WIDE = "\u037e", "\u2000", "\u3000"


class Language(ABC):
    code = "en"
    """The abbreviations of this language do not end a sentence."""
    plain_quotes = True
    """If true, tokens have straight quotes, whichever the text has."""
    unspaced = True
    """If true, scripts without spaces are written so, and not with spaces between words."""

    @abstractmethod
    def split(self, text: str) -> Sequence[str]:
        """Return the tokens as they are written. Addresses, code and emoji have been taken out."""

    def of(self, text: str) -> "Language":
        """Return the rules for this text and its corrections, which may depend on its writing."""
        return self

    def sentence_starts(self, text: str, tokens: Sequence[Token]) -> Iterable[int]:
        """Return the indices of a paragraph's tokens that start a sentence."""
        return sentence_starts(text, tokens, self.code)

    def leanings(self, tokens: Sequence[str]) -> Sequence[tuple[bool, bool]]:
        """Return for each token whether it is written without a space before it, and after it."""
        leanings = []
        quoting, seen = {'"': False, "'": False}, Counter[str]()
        for index, token in enumerate(tokens):
            if token.isalpha() and token < _FIRST_FOREIGN and token != "nt":
                leanings.append((False, False))
                continue
            before = tokens[index - 1] if index else ""
            after = "".join(tokens[index + 1 : index + 2])
            if token in quoting:
                possessive = token == "'" and before.endswith("s")
                opens = not quoting[token] and not possessive and bool(after)
                quoting[token] = opens
                leanings.append((not opens, opens))
            elif token in ("-", "/"):
                joins = before[-1:].isalnum() and after[:1].isalnum()
                leanings.append((joins, joins))
            elif token[0] >= _FIRST_FOREIGN and token not in _CLOSING | _OPENING:
                leanings.append(self._foreign_leaning(token, seen))
                seen[token] += 1
            else:
                closes = token in _CLOSING or token[0] == "]" or bool(CLITIC.fullmatch(token))
                leanings.append((closes, token in _OPENING))
        return leanings

    def _foreign_leaning(self, token: str, seen: Counter[str]) -> tuple[bool, bool]:
        kind = category(token[0])
        if has_unspaced(token) or (kind[0] == "P" and token >= _FIRST_WIDE):
            return self.unspaced, self.unspaced
        if kind == "Pi":  # After a low quote, as in German and Czech, it is the closing one.
            closes = seen["\u201e"] + seen["\u201a"] > seen[token]
            return closes, not closes
        return kind in ("Pe", "Pf") or (kind == "Po" and token < _FIRST_SIGN), kind == "Ps"
