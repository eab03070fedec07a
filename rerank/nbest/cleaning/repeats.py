"""The handling of answers that run away, and of long ones that only say something twice."""

from rerank._native import stutter
from rerank.nbest.cleaning.likeness import CLOSE, likeness
from rerank.nbest.cleaning.trimming import trimmed
from rerank.nbest.loops import is_looping, repeating_edits
from rerank.text import apply_edits, extract_edits
from rerank.text.sentences import MAX_TOKENS

_PARAGRAPH = 35
"""The fewest words in a source that counts as a paragraph."""


def is_runaway(source: str, text: str) -> bool:
    excess = len(text) - len(source)
    if excess <= 0:
        return False
    words = text.split()
    if len(words) > MAX_TOKENS or is_looping(source, " ".join(words)):
        return True
    repeated = stutter(text) if excess >= 12 else 0
    return 2 * repeated >= excess and 2 * repeated - 3 * stutter(source) >= excess


def without_repetition(source: str, text: str) -> str:
    """Remove a passage that a paragraph says twice, so that its corrections are not all lost."""
    size, words = len(source.split()), text.split()
    if not _PARAGRAPH <= size < len(words) <= min(2.2 * size, MAX_TOKENS):
        return text
    source, hypothesis = " ".join(source.split()), " ".join(words)
    if not is_looping(source, hypothesis):
        return text
    repeating = repeating_edits(source, hypothesis)
    others = (edit for edit in extract_edits(source, hypothesis) if edit not in repeating)
    forms = (trimmed(source, text, True), apply_edits(source, others))
    for form in forms:
        if likeness(source, form) >= CLOSE and not is_runaway(source, form):
            return form
    return text
