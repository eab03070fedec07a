"""Translation tools leave marks in their output: of subwords, escapes and unknown words."""

import re

from rerank import _native
from rerank.text.edits import apply_edits, extract_edits
from rerank.text.sentences import MAX_TOKENS

_WORD_START, _BYTE_SPACE = "\u2581", "\u0120"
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

_UNKNOWN = re.compile(r"<unk>|<<unk>>|<UNK>|\[UNK\]|\u2047|\ufffd")
_PADDING = re.compile(r"\A(?:(?:<pad>|</?s>) ?)+(?=.*</s>)|</s>(?: ?<pad>)*\Z")
_JOINS = re.compile(r" ?\uffed ?| ##(?=\S)")
_BYTES = re.compile(r"(?:<0x[0-9A-F]{2}> ?)*<0x[0-9A-F]{2}>")
_CONTROLS = "".join(map(chr, [*range(9), *range(14, 28)]))
"""The other control characters are white space."""
_ANY_MARK = re.compile("|".join(map(re.escape, [*_native.MARKS, *_CONTROLS])))
CONTROL_CODE = re.compile(
    rf"\x1b\[[0-9;?]*+[A-Za-z]|\x1b[\]P_^][^\x07\x1b]{{0,2000}}(?:\x07|\x1b\\)|[{_CONTROLS}]"
)
"""This is a terminal's code, or a character that is no text, such as NUL."""
_CONTEXT = 4
ESCAPE = re.compile("|".join(_ESCAPES))
SUBWORD_MARK = re.compile(rf"\S@@(?: |$)|{_WORD_START}|\uffed")


def escape(text: str) -> str:
    """Escape only what a Moses file would misread: bars, and text that looks like an escape."""
    return ESCAPE.sub(lambda match: "&amp;" + match[0][1:], text).replace("|", "&#124;")


def may_have_marks(text: str) -> bool:
    return bool(_ANY_MARK.search(text))


def remove_marks(text: str, source: str = "") -> str:
    return restore_unknown(join_pieces(text, source), source)


def join_pieces(text: str, source: str = "") -> str:
    """Join subwords, unescape, and drop control codes, and `<pad>` and `</s>` at the ends.

    What the source has too is just text.
    """
    if not CONTROL_CODE.search(source):
        text = CONTROL_CODE.sub("", text)
    if "</s>" in text and "</s>" not in source:
        text = _PADDING.sub("", text)
    if _WORD_START in text and _WORD_START not in source:
        text = "".join(text.split()).replace(_WORD_START, " ")
    if text.count(_BYTE_SPACE) > source.count(_BYTE_SPACE) + 1:
        text = _from_byte_level(text)
    if "<0x" not in source:
        text = _BYTES.sub(_from_bytes, text)
    if "</w>" in text and "</w>" not in source:
        text = "".join(text.split()).replace("</w>", " ")
    if "\uffed" not in source and "##" not in source:
        text = _JOINS.sub("", text)
    literal = set(source.split())
    pieces = (
        part[:-2] if part.endswith("@@") and part not in literal and part != "@@" else part + " "
        for part in text.split()
    )
    return " ".join(
        _unescape(token) if token not in literal else token for token in "".join(pieces).split()
    )


def restore_unknown(text: str, source: str) -> str:
    """Replace each mark of an unknown word with the source's characters, or else undo its edit."""
    if not source or not _UNKNOWN.search(text) or _UNKNOWN.search(source):
        return text
    text, *pieces = _UNKNOWN.split(text)
    searched = 0
    if len(pieces) > MAX_TOKENS:  # It is no sentence, and is dropped as too long.
        return "\ufffd".join([text, *pieces])
    for piece in pieces:
        left, right = text.rstrip(" ").rpartition("\ufffd")[2], piece.lstrip(" ")
        if lost := _find_lost(left, right, source, searched):
            text, searched = text.rstrip(" ") + lost[1] + right, lost.end(1)
        else:
            text += "\ufffd" + piece
    if "\ufffd" not in text or text.count(" ") >= MAX_TOKENS or source.count(" ") >= MAX_TOKENS:
        return text
    edits = extract_edits(source, " ".join(text.split()))
    return apply_edits(source, (edit for edit in edits if "\ufffd" not in edit.replacement))


def _find_lost(left: str, right: str, source: str, start: int) -> re.Match[str] | None:
    """Find a few source characters, not ASCII letters or digits, between `left` and `right`."""
    for size in range(_CONTEXT, 0, -1):
        before = re.escape(left[-size:]) if left else ""
        after = re.escape(right[:size]) if right else " ?"
        lost = r"( ?[^\sA-Za-z0-9]{1,6}" + ("? ?)" if right else ")")
        if match := re.compile(before + lost + f"(?={after})").search(source, max(start - size, 0)):
            return match if left or not match.start() else None
    ending = re.escape(left[-_CONTEXT:]) + r"([^\x00-\x7f]{1,6} ?)"  # The next word was changed.
    return re.compile(ending).search(source, max(start - _CONTEXT, 0)) if left else None


def _from_bytes(match: re.Match[str]) -> str:
    return bytes.fromhex(re.sub("<0x|>", "", match[0])).decode(errors="replace")


def _from_byte_level(text: str) -> str:
    """Decode GPT-2's vocabulary, which writes unprintable bytes as letters from U+0100 on."""
    hidden = [*range(33), *range(127, 161), 173]
    table = {256 + index: byte for index, byte in enumerate(hidden)}
    try:
        return "".join(text.split()).translate(table).encode("latin-1").decode(errors="replace")
    except UnicodeEncodeError:
        return text


def _unescape(token: str) -> str:
    return "-" if token == "@-@" else ESCAPE.sub(lambda match: _ESCAPES[match[0]], token)
