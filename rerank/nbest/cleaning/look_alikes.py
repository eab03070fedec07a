"""The undoing of unmeant changes of characters: normal forms, special hyphens, invisible marks."""

import re
import unicodedata
from itertools import accumulate

from rapidfuzz.distance import Indel

_PLAIN = {"\u2010": "-", "\u2011": "-"} | dict.fromkeys("\u00ad\u200b\u2060\ufeff\u200e\u200f", "")
_TO_PLAIN = str.maketrans(_PLAIN)
_CLUSTER = re.compile(r".[\u0300-\u036f\u3099\u309a\u093c\u0653-\u0655\u1160-\u11ff]*", re.DOTALL)
_WIDE_MARK, _CJK = re.compile(r"[\uff01-\uff5e]"), re.compile(r"[\u3040-\u9fff]")


def restore_characters(source: str, text: str) -> str:
    """Restore the source's characters where the text has their NFKC form."""
    if not text.isascii():
        text = text.translate(
            {ord(odd): plain for odd, plain in _PLAIN.items() if odd not in source}
        )
        if unicodedata.is_normalized("NFC", source):
            text = unicodedata.normalize("NFC", text)
    if source.isascii() or _plain(source) == source:
        return text
    keeps_marks = bool(_CJK.search(source))  # In other scripts, a wide comma is a real error.
    clusters = _CLUSTER.findall(source)
    forms = [c if _WIDE_MARK.match(c) and not keeps_marks else _plain(c) for c in clusters]
    blocks = Indel.opcodes("".join(forms), text).as_matching_blocks()
    pieces, copied = [], 0
    for cluster, form, end in zip(clusters, forms, accumulate(map(len, forms)), strict=True):
        if cluster == form or cluster.isspace():
            continue
        start = end - len(form)
        around = (b for b in blocks if b.a <= start and end <= b.a + b.size and b.size > len(form))
        if not (block := next(around, None)):
            continue
        offset = block.b + start - block.a
        if offset >= copied and not text.startswith(cluster, offset):
            pieces += [text[copied:offset], cluster]
            copied = offset + len(form)
    return "".join([*pieces, text[copied:]])


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text.translate(_TO_PLAIN))
