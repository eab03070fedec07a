"""What translation tools leave in their output: subword marks, escapes and unknown words."""

import re

from rerank.text.edits import apply_edits, extract_edits

_WORD_START, _UNKNOWN = "\u2581", "<unk>"
_ESCAPES = {
    "&amp;": "&",
    "&#124;": "|",
    "&lt;": "<",
    "&gt;": ">",
    "&apos;": "'",
    "&quot;": '"',
    "&#91;": "[",
    "&#93;": "]",
    "&bar;": "|",
    "&bra;": "[",
    "&ket;": "]",
}

_FRAMED = re.compile(r"(?:(?:<pad>|</?s>) ?)*+(.*?)</s>(?: ?<pad>)*")
ESCAPE = re.compile("|".join(_ESCAPES))
SUBWORD_MARK = re.compile(rf"\S@@(?: |$)|{_WORD_START}")


def escape(text: str) -> str:
    """Only what would be misread in a Moses file: bars, and text that looks like an escape."""
    return ESCAPE.sub(lambda found: "&amp;" + found[0][1:], text).replace("|", "&#124;")


def may_have_marks(text: str) -> bool:
    return "@" in text or "&" in text or _WORD_START in text or "<" in text


def remove_marks(text: str, source: str = "") -> str:
    """Join subwords, unescape, drop `<pad>` and `</s>` at the ends, and undo edits to `<unk>`.

    What the source has too is just text.
    """
    if "</s>" not in source and (framed := _FRAMED.fullmatch(text)):
        text = framed[1]
    tokens = text.split()
    literal = set(source.split())
    if _WORD_START in text and _WORD_START not in source:
        tokens = "".join(tokens).replace(_WORD_START, " ").split()
    pieces = (
        t[:-2] if t.endswith("@@") and t not in literal and t != "@@" else t + " " for t in tokens
    )
    text = " ".join(
        _plain(token) if token not in literal else token for token in "".join(pieces).split()
    )
    if source and _UNKNOWN in text and _UNKNOWN not in source:
        edits = extract_edits(source, text)
        text = apply_edits(source, (edit for edit in edits if _UNKNOWN not in edit.replacement))
    return text


def _plain(token: str) -> str:
    return "-" if token == "@-@" else ESCAPE.sub(lambda found: _ESCAPES[found[0]], token)
