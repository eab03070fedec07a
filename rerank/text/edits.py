"""This module finds edits, gives them types, tells which conflict, and applies them."""

from collections.abc import Iterable
from typing import NamedTuple
from unicodedata import is_normalized

from rerank import _native
from rerank.errors import InputError
from rerank.text.scripts import normalize

OPERATIONS = ("M", "U", "R")
"""These stand for missing, unnecessary and replaced."""
KINDS = ("PUNCT", "ORTH", "WO", "FORM", "OTHER")
"""These are punctuation, case or spacing, word order, spelling or inflection, and the rest."""


class Edit(NamedTuple):
    """Source tokens [start, end) become `replacement`. With start == end, it goes before start."""

    start: int
    end: int
    replacement: str

    def conflicts(self, other: "Edit") -> bool:
        """Tell whether they share a token, insert at one place, or one inserts inside the other."""
        overlap = self.start < other.end and other.start < self.end
        return overlap or self.start == self.end == other.start == other.end


def extract_edits(source: str, hypothesis: str) -> list[Edit]:
    """Return the edits that turn one tokenised sentence into another, left to right.

    A substitution is one token for one, paired by spelling. These stay whole: a run of insertions
    or of deletions, a reordering, a split or joined word, and a change of case together with the
    change of punctuation that causes it. No two of the edits conflict.
    """
    if source == hypothesis:
        return []
    if source.isascii() or is_normalized("NFC", source):
        return _native.extract_edits(source, hypothesis, Edit)
    return _extract_as_composed(source, hypothesis)


def _extract_as_composed(source: str, hypothesis: str) -> list[Edit]:
    """Align the composed forms, so that the edits do not depend on how accents are encoded."""
    composed = normalize("NFC", source), normalize("NFC", hypothesis)
    tokens, edits, shift = hypothesis.split(), [], 0
    for start, end, new in _native.extract_edits(*composed, Edit):
        size = len(new.split())
        edits.append(Edit(start, end, " ".join(tokens[start + shift : start + shift + size])))
        shift += size - (end - start)
    is_whole = apply_edits(source, edits).split() == tokens  # An encoding may be the only change.
    return edits if is_whole else _native.extract_edits(source, hypothesis, Edit)


def apply_edits(source: str, edits: Iterable[Edit]) -> str:
    """Return the source with the edits made. They may come in any order, but must not conflict."""
    edits = sorted(edits)
    if not edits and _native.is_regular(source):
        return source
    tokens = source.split()
    pieces: list[str] = []
    previous = None
    for edit in edits:
        if not 0 <= edit.start <= edit.end <= len(tokens):
            raise InputError(f"{edit} is outside a sentence of {len(tokens)} tokens")
        if previous and previous.conflicts(edit):
            raise InputError(f"{previous} conflicts with {edit}")
        pieces += tokens[previous.end if previous else 0 : edit.start]
        pieces += edit.replacement.split()
        previous = edit
    return " ".join(pieces + tokens[previous.end if previous else 0 :])


def edit_type(original: str, replacement: str) -> str:
    """Return an operation and a kind, such as `M:PUNCT`, in any language and with no tagger."""
    return _native.edit_type(original.lower(), replacement.lower())
