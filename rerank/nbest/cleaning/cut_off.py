"""The completion of hypotheses that stop before their source does."""

import re

from rapidfuzz.distance import LCSseq

from rerank.text.scripts import UNSPACED

_UNIT = re.compile(rf"[{UNSPACED}]|[^\W{UNSPACED}]+|\S")
_STOP = re.compile(
    r"[.!?\u2026\u3002\uff01\uff1f\u061f\u06d4\u0964][\s\"'\u201d\u2019\u00bb)\]\u300d]*\Z"
)
_ELLIPSIS = re.compile(r"\s*(?:\.\.\.|\u2026)\Z")
_LAST_EDIT = 3
"""The most words that a cut-off text may have after the last one that it shares with the source."""
_SLACK = 12
_LOST_CLAUSE, _LOST_SENTENCE = 4, 7
"""The fewest missing words that count as a lost clause, and as a lost sentence."""
_MIN_FIT = 0.55
"""A cut-off text is at least this similar to a prefix of its source."""


def complete_cut_off(source: str, text: str) -> str:
    """Complete a cut-off text with the source's end, from the last word that they share.

    A real deletion leaves the sentence's final stop. So without that, one lost word is enough.
    """
    written = text if _ELLIPSIS.search(source) else _ELLIPSIS.sub("", text)
    if len(written) > len(source) + _SLACK or (
        _STOP.search(written[-9:]) and len(written) > len(source) - 15
    ):
        return text
    source_units, text_units = list(_UNIT.finditer(source)), list(_UNIT.finditer(written))
    if len(source_units) <= _LOST_CLAUSE and not _STOP.search(source):
        return text
    source_words = [unit[0].casefold() for unit in source_units]
    words = [unit[0].casefold() for unit in text_units]
    slack = _SLACK + len(words) // 8
    sizes = range(max(len(words) - slack, 1), min(len(words) + slack, len(source_words)) + 1)
    if not words or not sizes:
        return text
    fits = {n: 2 * LCSseq.similarity(words, source_words[:n]) / (n + len(words)) for n in sizes}
    size = max(fits, key=fits.__getitem__)
    last_words = words[: -_LAST_EDIT - 2 : -1]
    if fits[size] < _MIN_FIT or source_words[size - 1] not in last_words:
        return text
    extra = last_words.index(source_words[size - 1])
    lost = sum(word.isalnum() for word in source_words[size:])
    cut = source_units[size - 1].end()
    if _STOP.search(written) or written[-1] in '"\u201d':
        ends_a_sentence = _STOP.search(source[:cut]) or not _STOP.search(written)
        is_cut = not extra and lost >= _LOST_SENTENCE and bool(ends_a_sentence)
    elif not _STOP.search(source):
        is_cut = lost - extra >= _LOST_CLAUSE
    else:
        is_cut = lost - extra >= (_LOST_CLAUSE if extra else 1)
        if not is_cut and extra == 1 and lost:  # It may stop in the middle of a word.
            word, stub = source_words[size], words[-1]
            is_prefix = word != stub and word.startswith(stub)
            is_cut = is_prefix and (lost > 1 or len(word) > len(stub) + 2)
    if not is_cut:
        return text
    return written[: text_units[-1 - extra].end()] + source[cut:]
