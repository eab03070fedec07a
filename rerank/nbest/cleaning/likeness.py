"""Measures of a text's similarity to its source, in any script and however it is spaced."""

import re
from collections.abc import Sequence
from functools import lru_cache, partial

from rapidfuzz import fuzz
from rapidfuzz.distance import LCSseq

from rerank.text.scripts import normalize

_SINGLE, _DOUBLE = re.compile("[\u2018\u2019\u201a]"), re.compile("[\u201c\u201d\u201e]")
CLOSE = 70
"""From this `likeness`, a text is taken to be a correction of the source."""


def without_spaces(text: str) -> str:
    return "".join(text.split())


@lru_cache(16)
def folded(text: str) -> str:
    text = "".join(text.split()).casefold()
    return text if text.isascii() else _DOUBLE.sub('"', _SINGLE.sub("'", text))


def likeness(source: str, text: str) -> float:
    """Return a similarity from 0 to 100. Unrelated sentences of one language get about 35."""
    return fuzz.ratio(folded(source), folded(text))


def most_similar(source: str, texts: Sequence[str]) -> str:
    """Return the first of the texts that are most like the source, or "" if there are none."""
    if len(texts) == 1:
        return texts[0]
    return max(texts, key=partial(likeness, source), default="")


def common_length(source: str, text: str) -> int:
    """Count the source's characters that the text has, in order."""
    return LCSseq.similarity(folded(source), folded(text))


def ngram_overlap(source: str, text: str) -> float:
    """Return the share of the text's character n-grams that the source has, in any order."""
    source, text = map(_bare, (source, text))
    size = 2 if max(source, default="") >= "\u2e80" else 3  # One Chinese character says more.
    ngrams = [text[start : start + size] for start in range(len(text) - size + 1)]
    if not ngrams:
        return float(text in source)
    known = {source[start : start + size] for start in range(len(source) - size + 1)}
    return sum(ngram in known for ngram in ngrams) / len(ngrams)


def _bare(text: str) -> str:
    """Remove case, accents and anything between the words."""
    return "".join(filter(str.isalnum, normalize("NFD", text.casefold())))
