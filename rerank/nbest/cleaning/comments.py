"""Tests that tell a rewrite from a refusal or other comment, and a verdict from those.

That a text is no correction shows in any language. Only what it says instead needs lists of words.
"""

from rerank.nbest.cleaning.likeness import folded, likeness, ngram_overlap
from rerank.nbest.cleaning.wording import ABOUT_THE_TASK, BUT, NO_ERRORS

_RELATED = 65
"""The `likeness` from which a text is never taken for a comment."""
_VERDICT = 150
"""A verdict comes within so many characters."""
_SHORT = 15
"""A sentence of at most so many characters can be rewritten from end to end."""


def is_comment(source: str, text: str) -> bool:
    """Tell whether the text speaks of the task in words that the source lacks, and is unlike it."""
    if likeness(source, text) >= _RELATED:
        return False
    lower_text, lower_source = text.casefold(), source.casefold()
    has_new_words = any(word not in lower_source for word in ABOUT_THE_TASK.findall(lower_text))
    if not (has_new_words or (NO_ERRORS.search(lower_text) and not NO_ERRORS.search(lower_source))):
        return False
    return ngram_overlap(source, text) < 0.4


def is_unrelated(source: str, text: str, *, chatty: bool) -> bool:
    """Tell whether the text is no rewrite of the source. A `chatty` model is doubted sooner."""
    similarity = likeness(source, text)
    if similarity >= _RELATED:
        return False
    if is_comment(source, text):
        return True
    if similarity >= (55 if chatty else 50):
        return False
    if not chatty and max(_latin_length(text), _latin_length(source)) <= _SHORT:
        return False
    overlap = max(ngram_overlap(source, text), ngram_overlap(text, source))
    if not chatty:
        return overlap < 0.2
    size, source_size = len(folded(text)), len(folded(source))
    return overlap < 0.5 or not source_size / 2 <= size <= 2 * source_size + _SHORT


def _latin_length(text: str) -> float:
    """Return the length in Latin letters; a Chinese or Korean character is worth two or three."""
    return sum(2.5 if char >= "\u2e80" and char.isalpha() else 1 for char in folded(text))


def finds_no_error(source: str, text: str) -> bool:
    opening, lower_source = text[:_VERDICT].casefold(), source.casefold()
    phrases = [match[0] for match in NO_ERRORS.finditer(opening)]
    in_source = all(phrase in lower_source for phrase in phrases)
    is_borrowed = in_source and ngram_overlap(source, text) >= 0.8
    return bool(phrases) and not is_borrowed and not BUT.search(opening)
