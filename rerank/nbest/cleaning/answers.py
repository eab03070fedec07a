"""The search for the sentence among the labels, notes and echoes around it."""

import re
from collections.abc import Iterator, Sequence

from rerank.nbest.cleaning.comments import is_comment
from rerank.nbest.cleaning.likeness import (
    CLOSE,
    likeness,
    most_similar,
    ngram_overlap,
    without_spaces,
)
from rerank.nbest.cleaning.trimming import trimmed

_MAX_PARTS = 100
_PARTS = re.compile(r"[\n\r\t]+|[\u2192\u21d2]| [-=]+ ?> | ?\|+ ?")
_ECHO = re.compile(r"\W*(?:original|source|input|incorrect)(?: \w+)?\W*:", re.IGNORECASE)
_TWO_QUOTED = re.compile(r'"?[^"]*\w" \w+ "\w')
"""This matches a note such as: changed "go" to "goes"."""


def best_part(source: str, text: str, values: Sequence[str] | None, chatty: bool) -> str:
    """Return what is most like the source, of the text and its lines, or else of the `values`.

    Each is trimmed first. An echo of the source gives way to a correction beside it.
    """
    parts = list(values) if values is not None else list(_parts(source, text))
    if len(parts) > _MAX_PARTS:
        parts = parts[: _MAX_PARTS // 2] + parts[-_MAX_PARTS // 2 :]
    if len(parts) > 1 and not _ECHO.match(source):
        parts = [source if _ECHO.match(part) else part for part in parts]
    chatty |= len(parts) > 1
    forms = [trimmed(source, part, chatty) for part in parts]
    if chatty:
        forms = [source if f not in parts and _is_quotation(source, f) else f for f in forms]
    if echoes := [form for form in forms if _is_echo(source, form)]:
        others = (form for form in forms if form not in echoes and not _is_note(source, form))
        best = most_similar(source, [*others])
        return best if likeness(source, best) >= CLOSE else echoes[-1]
    if values is None and len(parts) > 1:  # A long answer may have paragraphs.
        forms.append(trimmed(source, most_similar(source, _joined_parts(source, parts)), chatty))
    return most_similar(source, forms)


def _joined_parts(source: str, parts: Sequence[str]) -> list[str]:
    """Join consecutive parts, of which only the first may be a note, for its label."""
    notes = [is_comment(source, part) and ngram_overlap(source, part) < 0.3 for part in parts]
    return [
        " ".join(parts[start:end])
        for start in range(min(len(parts), 4))
        for end in range(max(start + 2, len(parts) - 5), len(parts) + 1)
        if not any(notes[start + 1 : end])
    ]


def _is_quotation(source: str, text: str) -> bool:
    """Tell whether the text is the source as quoted, perhaps without its capital and its stop."""
    original, quoted = without_spaces(source), without_spaces(text)
    bare = original.rstrip(".!?")
    endings = (original[1:], bare[1:], f"{bare[1:]},")
    return quoted[:1] in (original[0], original[0].lower()) and quoted[1:] in endings


def _is_note(source: str, text: str) -> bool:
    return is_comment(source, text) or bool(_TWO_QUOTED.match(text) and '"' not in source)


def _is_echo(source: str, text: str) -> bool:
    return without_spaces(text) == without_spaces(source)


def _parts(source: str, text: str) -> Iterator[str]:
    """Yield the text's lines. A line that holds the source and much else is cut around it."""
    squeezed_source = without_spaces(source)
    lines = text.splitlines() if _PARTS.search(source) else _PARTS.split(text)
    for line in filter(str.strip, lines):
        squeezed = without_spaces(line)
        start = squeezed.find(squeezed_source)
        if start < 0 or len(squeezed) < 1.7 * len(squeezed_source) + 3 or len(squeezed_source) < 8:
            yield line
            continue
        offsets = [index for index, character in enumerate(line) if not character.isspace()]
        first, last = offsets[start], offsets[start + len(squeezed_source) - 1] + 1
        beside = [line[:first], line[last:]]
        if max(likeness(source, trimmed(source, other, True)) for other in beside) < CLOSE:
            yield line
        else:
            yield from filter(str.strip, [beside[0], source, beside[1]])
