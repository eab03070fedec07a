"""The words that the starter knows."""

from itertools import chain
from typing import NamedTuple

from rerank.language.english_words import read_inflections, read_rows

_UNCOUNTED, _COMMON = 10_000, 1_000_000
_COMMONEST_NAME = 200_000_000
"""The tables lack function words, so a more frequent "name" is one of those."""


class Verb(NamedTuple):
    """A verb, with each form in all its spellings, the usual one first."""

    base: str
    past: list[str]
    participle: list[str]
    gerund: list[str]
    third: list[str]


class English:
    """English words and their counts, in lower case. Counts of pairs come from a larger corpus."""

    def __init__(self) -> None:
        self.words = {word: int(count) for word, count in read_rows("words", " ") if word.isalpha()}
        self.pairs = {(a, b): int(count) for a, b, count in read_rows("pairs", " ")}
        self.verbs: list[Verb] = []
        self.plurals: dict[str, list[str]] = {}
        self.degrees: dict[str, list[str]] = {}
        """The comparatives and superlatives of each adjective or adverb."""
        self.listed: set[str] = set()
        """The set of all forms in the tables, with their case."""
        for lemma, kind, forms in read_inflections():
            self.listed.update([lemma], *forms)
            if kind == "verb":
                past, participle, gerund, third = forms
                self.verbs.append(Verb(lemma, past, participle or past, gerund, third))
            elif kind == "noun":
                self.plurals[lemma] = forms[0]
            else:
                self.degrees.setdefault(lemma, []).extend(chain.from_iterable(forms))
        for word in sorted(self.listed):
            if word.isalpha() and word.lower() not in self.words:
                self.words[word.lower()] = _UNCOUNTED
        named = {word.lower() for word in self.listed if word.istitle()} - self.listed
        self._names = {word for word in named if 0 < self.words.get(word, 0) < _COMMONEST_NAME}
        self._names.add("i")

    def usual_case(self, word: str) -> str:
        """Return the word with a capital, if it is only ever a name."""
        return word.capitalize() if word in self._names else word

    def is_common(self, word: str) -> bool:
        return self.words.get(word, 0) >= _COMMON
