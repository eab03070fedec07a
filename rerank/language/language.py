"""What ordinary text needs to know of a language."""

import re
from abc import ABC, abstractmethod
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
    """Whose abbreviations do not end a sentence."""
    plain_quotes = True
    """Whether its tokens have straight quotes, whichever the text has."""
    unspaced = True
    """Whether scripts without spaces are written so, and not with spaces between their words."""

    @abstractmethod
    def split(self, text: str) -> Sequence[str]:
        """Its tokens, as they are written. Addresses, code and emoji have been taken out."""

    def of(self, text: str) -> "Language":
        """The rules for this text and its corrections, where they depend on how it is written."""
        return self

    def sentence_starts(self, text: str, tokens: Sequence[Token]) -> Iterable[int]:
        """Which of a paragraph's tokens start a sentence."""
        return sentence_starts(text, tokens, self.code)

    def leanings(self, tokens: Sequence[str]) -> Sequence[tuple[bool, bool]]:
        """For each token, whether it is written without a space before it, and after it."""
        found = []
        quoting = {'"': False, "'": False}
        for at, token in enumerate(tokens):
            if token.isalpha() and token < _FIRST_FOREIGN and token != "nt":
                found.append((False, False))
                continue
            before, after = tokens[at - 1] if at else "", "".join(tokens[at + 1 : at + 2])
            if token in quoting:
                possessive = token == "'" and before.endswith("s")
                opens = not quoting[token] and not possessive and bool(after)
                quoting[token] = opens
                found.append((not opens, opens))
            elif token in ("-", "/"):
                found.append((before[-1:].isalnum() and after[:1].isalnum(),) * 2)
            elif token[0] >= _FIRST_FOREIGN and token not in _CLOSING | _OPENING:
                found.append(self._foreign_leaning(token, tokens[:at]))
            else:
                closes = token in _CLOSING or token[0] == "]" or bool(CLITIC.fullmatch(token))
                found.append((closes, token in _OPENING))
        return found

    def _foreign_leaning(self, token: str, earlier: Sequence[str]) -> tuple[bool, bool]:
        kind = category(token[0])
        if has_unspaced(token) or (kind[0] == "P" and token >= _FIRST_WIDE):
            return self.unspaced, self.unspaced
        if kind == "Pi":  # After a low quote, as in German and Czech, it is the closing one.
            closes = sum(own in "\u201e\u201a" for own in earlier) > earlier.count(token)
            return closes, not closes
        return kind in ("Pe", "Pf") or (kind == "Po" and token < _FIRST_SIGN), kind == "Ps"
