"""The n-grams of a sentence, by word or by character."""

from collections import Counter
from collections.abc import Sequence
from typing import TypeAlias

from rerank.text.scripts import is_mostly_unspaced

Ngrams: TypeAlias = list[Counter[tuple[str, ...]]]
"""The counts of n-grams of each length, from 1."""

WORDS, CHARACTERS = 4, 6
"""The longest n-grams that are counted."""


def word_ngrams(sentence: str) -> Ngrams:
    return _ngrams(sentence.split(), WORDS)


def character_ngrams(sentence: str) -> Ngrams:
    """Count n-grams. Spaces count, unless they only part the characters of an unspaced script."""
    return _ngrams(
        sentence.replace(" ", "") if is_mostly_unspaced(sentence) else sentence, CHARACTERS
    )


def _ngrams(units: Sequence[str], longest: int) -> Ngrams:
    shifted = [units[n:] for n in range(longest)]
    return [Counter(zip(*shifted[: n + 1], strict=False)) for n in range(longest)]
