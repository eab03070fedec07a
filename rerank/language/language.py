"""What ordinary text needs to know of a language."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence

from rerank.language.spacing import leanings
from rerank.text.tokenizer import Token, sentence_starts


class Language(ABC):
    @abstractmethod
    def split(self, text: str) -> Sequence[str]:
        """Its tokens, as they are written. Addresses, code and emoji have been taken out."""

    def sentence_starts(self, text: str, tokens: Sequence[Token]) -> Iterable[int]:
        """Which of a paragraph's tokens start a sentence. By default, capitals after a stop."""
        return sentence_starts(text, tokens)

    def leanings(self, tokens: Sequence[str]) -> Sequence[tuple[bool, bool]]:
        """For each token, whether it is written without a space before it, and after it."""
        return leanings(tokens)
