"""Finding the corrected sentence in a chat model's answer."""

import re

from rapidfuzz import fuzz

_MOST_LINES = 100
_PARTS = re.compile(r"\n| ?(?:→|->|=>) ?")
_ECHO = re.compile(r"\W*(?:original|source|input|incorrect)(?: \w+)?\W*:", re.IGNORECASE)
# Each leaves its first group, if the source has nothing like it.
_TRIMMINGS = [
    re.compile(r"""^\{\s*"[^"]*"\s*:\s*"(.*)"\s*\}$"""),
    re.compile(r"\*\*()|</?[a-z_]+>"),
    re.compile(r"^(?:\d+[.)]|[-*>]) ()"),
]
# These may be the source's own, so both forms compete.
_PERHAPS = [
    re.compile(r"^[^:]{0,80}:\s+()"),
    re.compile(r"(?<=[.!?])\s*\([^()]*\)\.?$()"),
    re.compile(r"^(?:`+|[\"“'])(.+?)(?:`+|[\"”'])\.?$"),
]
_COMMENT = re.compile(r"sentence|gramma|correct|error|mistake|change|sorry|apolog|assist|help")


def corrected_sentence(source: str, answer: str) -> str | None:
    """The answer without the comments, label or markup around it; None if it is only comment.

    Of the whole answer and its lines, each with and without such trimmings, this is the one most
    like the source. An echo of the source gives way to a correction beside it.
    """
    parts = [part for part in _PARTS.split(answer)[:_MOST_LINES] if not _ECHO.match(part)]
    texts = [text for part in [answer, *parts] if (text := _trimmed(source, part))]
    found = {text: _similarity(source, text) for text in (_best_form(source, t) for t in texts)}
    usable = [text for text in found if found[text] >= (85 if _comments(source, text) else 55)]
    changed = [
        text for text in usable if _letters(source) not in _letters(text) and found[text] >= 70
    ]
    return max(changed or usable, key=found.__getitem__, default=None)


def _trimmed(source: str, text: str) -> str:
    text = text.strip()
    for pattern in _TRIMMINGS:
        if not pattern.search(source) and not pattern.search(source.replace(" ", "", 1)):
            text = pattern.sub(lambda found: found[1] or "", text).strip()
    return text


def _best_form(source: str, text: str) -> str:
    forms = [text]
    for pattern in _PERHAPS:
        forms += [pattern.sub(r"\1", form) for form in forms]
    return max(forms, key=lambda form: _similarity(source, form))


def _comments(source: str, text: str) -> bool:
    return not set(_COMMENT.findall(text.lower())) <= set(_COMMENT.findall(source.lower()))


def _similarity(source: str, text: str) -> float:
    return fuzz.ratio(_letters(source.lower()), _letters(text.lower()))


def _letters(text: str) -> str:
    return "".join(text.split())
