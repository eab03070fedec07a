"""How like its source a text is, in any script and however it is spaced."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache, partial

from rapidfuzz import fuzz
from rapidfuzz.distance import LCSseq

_SINGLE, _DOUBLE = re.compile("[\u2018\u2019\u201a]"), re.compile("[\u201c\u201d\u201e]")


def letters(text: str) -> str:
    return "".join(text.split())


@lru_cache(16)
def folded(text: str) -> str:
    text = letters(text).casefold()
    return text if text.isascii() else _DOUBLE.sub('"', _SINGLE.sub("'", text))


def likeness(source: str, text: str) -> float:
    """From 0 to 100. Unrelated sentences of one language get about 35."""
    return fuzz.ratio(folded(source), folded(text))


def likest(source: str, texts: Sequence[str]) -> str:
    """The first of those that are most like the source, or an empty one."""
    if len(texts) == 1:
        return texts[0]
    return max(texts, key=partial(likeness, source), default="")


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
