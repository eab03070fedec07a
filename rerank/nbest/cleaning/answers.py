"""Finding the sentence among the labels, notes and echoes around it."""

import re
from collections.abc import Iterator, Sequence

from rerank.nbest.cleaning.comments import is_comment
from rerank.nbest.cleaning.likeness import letters, likeness, likest
from rerank.nbest.cleaning.trimming import trimmed

_MOST_PARTS = 100
_PARTS = re.compile(r"[\n\r\t]+|[\u2192\u21d2]| [-=]+ ?> | ?\|+ ?")
_ECHO = re.compile(r"\W*(?:original|source|input|incorrect)(?: \w+)?\W*:", re.IGNORECASE)
_BESIDE_AN_ECHO = 70


def best_part(source: str, text: str, values: Sequence[str] | None, chatty: bool) -> str:
    """Of the whole text and its lines, or else of the `values`, the one most like the source.

    Each is trimmed first. An echo of the source gives way to a correction beside it.
    """
    parts = list(values) if values is not None else list(_parts(source, text))
    if len(parts) > _MOST_PARTS:
        parts = parts[: _MOST_PARTS // 2] + parts[-_MOST_PARTS // 2 :]
    if len(parts) > 1 and not _ECHO.match(source):
        parts = [source if _ECHO.match(part) else part for part in parts]
    chatty |= len(parts) > 1
    forms = [trimmed(source, part, chatty) for part in parts]
    if chatty:  # A quotation of the source often lacks its stop.
        bare = letters(source).rstrip(".")
        forms = [source if letters(f) == bare and f not in parts else f for f in forms]
    if echoes := [form for form in forms if _is_echo(source, form)]:
        others = (form for form in forms if form not in echoes and not is_comment(source, form))
        best = likest(source, [*others])
        return best if likeness(source, best) >= _BESIDE_AN_ECHO else echoes[-1]
    if values is None and len(parts) > 1:  # A long answer may have paragraphs.
        spans = [
            (a, b)
            for a in range(min(len(parts), 4))
            for b in range(max(a + 2, len(parts) - 5), len(parts) + 1)
        ]
        best = max((" ".join(parts[a:b]) for a, b in spans), key=lambda t: likeness(source, t))
        forms.append(trimmed(source, best, chatty))
    return likest(source, forms)


def _is_echo(source: str, text: str) -> bool:
    return letters(text) == letters(source)


def _parts(source: str, text: str) -> Iterator[str]:
    """Its lines. A line that holds the source and much else is cut around that."""
    own = letters(source)
    lines = text.splitlines() if _PARTS.search(source) else _PARTS.split(text)
    for line in filter(str.strip, lines):
        start = (squeezed := letters(line)).find(own)
        if start < 0 or len(squeezed) < 1.7 * len(own) + 3 or len(own) < 8:
            yield line
            continue
        places = [at for at, character in enumerate(line) if not character.isspace()]
        first, last = places[start], places[start + len(own) - 1] + 1
        beside = [line[:first], line[last:]]
        if (
            max(likeness(source, trimmed(source, other, True)) for other in beside)
            < _BESIDE_AN_ECHO
        ):
            yield line
        else:
            yield from filter(str.strip, [beside[0], source, beside[1]])
