"""New marks and accents follow the style in which a sentence writes its own."""

import re
from collections.abc import Sequence
from unicodedata import is_normalized

from rerank.language.english_words import looks_english
from rerank.language.language import CLITIC, Language
from rerank.text.scripts import normalize

LOW, HIGH = frozenset(".,"), frozenset(";:!?")
"""French puts a space before the second kind."""
PLAIN_QUOTES = str.maketrans("\u2018\u2019\u201a\u201c\u201d\u201e", "'" * 3 + '"' * 3)
_QUOTES = (("'", "\u2018", "\u2019"), ('"', "\u201c", "\u201d"))
_TOKENISED = re.compile(r" [.,](?!\w)")
_RAW = re.compile(r"\w[.,](?!\w)|[^\x00-\x7f]")


class Style:
    def __init__(
        self,
        text: str,
        words: Sequence[str],
        gaps: Sequence[str],
        language: Language,
        corrections: Sequence[str],
    ) -> None:
        """Take the `gaps` before each word, and the `corrections` as systems wrote them."""
        is_curly = language.plain_quotes and ("\u2019" in text or "\u201d" in text)
        self._curly = [quotes for quotes in _QUOTES if is_curly and quotes[0] not in text]
        self._is_decomposed = not is_normalized("NFC", text) and is_normalized("NFD", text)
        pairs = list(zip(words, gaps, strict=True))[1:]
        low = [
            gap
            for word, gap in pairs
            if word in LOW or (word[0] in "nN'" and CLITIC.fullmatch(word))
        ]
        high = [gap for word, gap in pairs if word in HIGH]
        is_named = language.code != "en"
        is_english = bool(corrections) and not is_named and looks_english(words)
        self._written = [
            normalize("NFC", correction).translate(PLAIN_QUOTES)
            for correction in (() if is_english else corrections)
            if not _TOKENISED.search(correction) and (is_named or _RAW.search(correction))
        ]
        may_be_french = language.code == "fr" or bool(self._written)
        self.is_tokenised = all([*low, *high]) and (
            not LOW.isdisjoint(words[1:]) or ("?" in words[1:] and not may_be_french)
        )
        """If so, new marks stand apart, as the sentence's own do."""
        if high:
            self._before_high = high[0] if all(high) else ""
        else:
            self._before_high = " " if language.code == "fr" else ""

    def shown(self, left: str, right: str) -> str | None:
        """Return the gap that a system wrote between these. English has rules, and needs none."""
        both = (re.escape(token.translate(PLAIN_QUOTES)) for token in (left, right))
        pattern = "([ \u00a0\u202f]?)".join(both)
        match = next(filter(None, (re.search(pattern, text) for text in self._written)), None)
        if match and match[1] and self.gap(left, right) not in ("", " "):
            return self._before_high
        return match[1] if match else None

    def gap(self, left: str, right: str) -> str:
        """Return the gap between tokens that most languages write together, and French does not."""
        is_high = (right in HIGH and left not in HIGH) or right == "»" or left == "«"
        return self._before_high if is_high else ""

    def written(self, word: str, opens: bool) -> str:
        for plain, left, right in self._curly:
            word = word.replace(plain, left if opens else right)
        return normalize("NFD", word) if self._is_decomposed else word
