"""Finding the corrected sentence in a chat model's answer."""

import re

from rapidfuzz import fuzz

_LEAST_SIMILARITY = 40
_LABEL = re.compile(r"^[^:]{0,80}:[\s*]+")
_WRAPPED = re.compile(r"^(\*\*|`+|[\"“'])(.+?)(?:\1|”)\.?$")
_ECHO = re.compile(r"\W*(?:original|source|input|incorrect)(?: \w+)?\W*:", re.IGNORECASE)


def corrected_sentence(source: str, answer: str) -> str | None:
    """The answer without the comments, label or quotes around it; None if it is only comment.

    Of the whole answer and its lines, each with and without such trimmings, this is the one most
    like the source.
    """
    lines = [line.strip() for line in answer.splitlines()[:100] if line.strip()]
    options = [answer.strip(), *(line for line in lines if not _ECHO.match(line))]
    options += [_LABEL.sub("", option) for option in options]
    options += [_WRAPPED.sub(r"\2", option) for option in options]
    letters = _letters(source)
    similarity = {option: fuzz.ratio(letters, _letters(option)) for option in options}
    best = max(similarity, key=similarity.__getitem__)
    return best if similarity[best] >= _LEAST_SIMILARITY else None


def _letters(text: str) -> str:
    return "".join(text.lower().split())
