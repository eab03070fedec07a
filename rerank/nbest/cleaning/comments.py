"""Telling a rewrite from a refusal or other comment, and a verdict from those.

That a text is no correction shows in any language. Only what it says instead needs lists of words.
"""

from rerank.nbest.cleaning.likeness import folded, likeness, shared_runs
from rerank.nbest.cleaning.wording import ABOUT_THE_TASK, BUT, NO_ERRORS

_VERDICT = 150
"""A verdict comes within so many characters."""
_SHORT = 15
"""Characters. So short a sentence can be rewritten from end to end."""


def is_comment(source: str, text: str) -> bool:
    """Whether it speaks of the task, in words that the source lacks, and is unlike the source."""
    said, known = (own.casefold() for own in (text, source))
    new = any(word not in known for word in ABOUT_THE_TASK.findall(said))
    if not (new or (NO_ERRORS.search(said) and not NO_ERRORS.search(known))):
        return False
    return likeness(source, text) < 65 and shared_runs(source, text) < 0.4


def is_unrelated(source: str, text: str, *, chatty: bool) -> bool:
    """A model that is known to be `chatty` is doubted sooner."""
    if (alike := likeness(source, text)) >= 65:
        return False
    if is_comment(source, text):
        return True
    shared = max(shared_runs(source, text), shared_runs(text, source))
    if chatty:
        return alike < 55 and (shared < 0.5 or 2 * len(folded(text)) < len(folded(source)))
    return shared < 0.2 and alike < 50 and max(len(folded(text)), len(folded(source))) > _SHORT


def finds_no_error(text: str) -> bool:
    said = text[:_VERDICT].casefold()
    return bool(NO_ERRORS.search(said)) and not BUT.search(said)
