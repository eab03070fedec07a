"""What ordinary text needs to know of a language."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence

from rerank.text.tokenizer import Token, sentence_starts

_CLOSING = frozenset([*".,;:!?)]}%…»", "..."])
_OPENING = frozenset("([{$£€¿¡«")
CLITIC = re.compile(r"(?i:n't|'(?:s|m|d|ll|re|ve))|nt")


class Language(ABC):
    @abstractmethod
    def split(self, text: str) -> Sequence[str]:
        """Its tokens, as they are written. Addresses, code and emoji have been taken out."""

    def sentence_starts(self, text: str, tokens: Sequence[Token]) -> Iterable[int]:
        """Which of a paragraph's tokens start a sentence. By default, capitals after a stop."""
        return sentence_starts(text, tokens)

    def leanings(self, tokens: Sequence[str]) -> Sequence[tuple[bool, bool]]:
        """For each token, whether it is written without a space before it, and after it."""
        found = []
        quoting = {'"': False, "'": False}
        for at, token in enumerate(tokens):
            before, after = tokens[at - 1] if at else "", "".join(tokens[at + 1 : at + 2])
            if token in quoting:
                possessive = token == "'" and before.endswith("s")
                opens = not quoting[token] and not possessive and bool(after)
                quoting[token] = opens
                found.append((not opens, opens))
            elif token in ("-", "/"):
                found.append((before[-1:].isalnum() and after[:1].isalnum(),) * 2)
            else:
                closes = token in _CLOSING or token[0] == "]" or bool(CLITIC.fullmatch(token))
                found.append((closes, token in _OPENING))
        return found
