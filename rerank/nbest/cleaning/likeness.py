"""How like its source a text is, in any script and however it is spaced."""

import unicodedata

from rapidfuzz import fuzz
from rapidfuzz.distance import LCSseq

_QUOTES = str.maketrans("\u2018\u2019\u201a\u201c\u201d\u201e", "'" * 3 + '"' * 3)


def letters(text: str) -> str:
    return "".join(text.split())


def folded(text: str) -> str:
    return letters(text).casefold().translate(_QUOTES)


def likeness(source: str, text: str) -> float:
    """From 0 to 100. Unrelated sentences of one language get about 35."""
    return fuzz.ratio(folded(source), folded(text))


def in_common(source: str, text: str) -> int:
    """How many of the source's characters the text has, in order."""
    return LCSseq.similarity(folded(source), folded(text))


def shared_runs(source: str, text: str) -> float:
    """The share of the text's runs of characters that the source has, in any order."""
    source, text = map(_bare, (source, text))
    size = 2 if max(source, default="") >= "\u2e80" else 3  # One Chinese character says more.
    runs = [text[at : at + size] for at in range(len(text) - size + 1)]
    return sum(run in source for run in runs) / len(runs) if runs else float(text in source)


def _bare(text: str) -> str:
    """Without case, accents or anything between the words."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFD", text.casefold())))
