"""Changes of characters that nobody meant: normal forms, special hyphens and invisible marks."""

import re
import unicodedata
from itertools import accumulate

from rapidfuzz.distance import Indel

_PLAIN = {"\u2010": "-", "\u2011": "-"} | dict.fromkeys("\u00ad\u200b\u2060\ufeff\u200e\u200f", "")
_TO_PLAIN = str.maketrans(_PLAIN)
_CLUSTER = re.compile(r".[\u0300-\u036f\u3099\u309a\u093c\u0653-\u0655\u1160-\u11ff]*", re.DOTALL)
_WIDE_MARK, _CJK = re.compile(r"[\uff01-\uff5e]"), re.compile(r"[\u3040-\u9fff]")


def with_its_characters(source: str, text: str) -> str:
    """Where the text has the NFKC form of the source's characters, it gets those back."""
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
    same = Indel.opcodes("".join(forms), text).as_matching_blocks()
    pieces, done = [], 0
    for cluster, form, end in zip(clusters, forms, accumulate(map(len, forms)), strict=True):
        if cluster == form or cluster.isspace():
            continue
        start = end - len(form)
        block = next(
            (b for b in same if b.a <= start and end <= b.a + b.size > len(form) + b.a), None
        )
        if block and (at := block.b + start - block.a) >= done and not text.startswith(cluster, at):
            pieces += [text[done:at], cluster]
            done = at + len(form)
    return "".join([*pieces, text[done:]])


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text.translate(_TO_PLAIN))
