"""Finding the sentence among the labels, notes and echoes around it, and trimming its ends."""

import re
from collections.abc import Iterator, Sequence
from functools import partial

from rerank.nbest.cleaning.comments import CHATTER, is_comment
from rerank.nbest.cleaning.likeness import (
    CLOSE,
    common_length,
    folded,
    likeness,
    most_similar,
    ngram_overlap,
    without_spaces,
)

_STOPS = r".!?\u3002\uff01\uff1f\u061f\u0964"
QUOTES = "\"'\u201c\u201d\u201e\u2018\u2019\u00ab\u00bb\u300c\u300d"
_STARTS = re.compile(
    rf"[:\uff1a](?!//|\d)\s*|\w{{4}} ?[{_STOPS}]+\s+|[!\u3002\uff01]\s*| [-\u2013\u2014] "
    r"|(?<= )[\"\u201c\u201e\u00ab](?=\S)|\u300c|\A[\[(]\w[\w ]*[\])]\s*"
)
_ENDS = re.compile(
    rf"[{_STOPS}]+(?!\d)|[{_STOPS}] ?[{QUOTES})]|\S(?=[\"\u201d\u00bb\u300d])"
    r"|\S(?= ?[(\[\uff08]| [-\u2013\u2014#] | //)"
)
_WRAPPED = re.compile(rf"[{QUOTES}{{\[](.+?)[{QUOTES}}}\]]([.\u3002]?)", re.DOTALL)
_BEFORE_A_STOP = re.compile(rf"[{QUOTES}](?=[.\u3002]\Z)")
_BULLET = re.compile(r"\A(?:\d{1,2} ?[.)]|[-*+>\u2022]|#{1,6})\s+")
_MAY_BE_BULLETED = re.compile(r"\s*[-*+>\u2022#\d\u2013\u2014\u2212\u00b7]")
_WORD = re.compile(r"[\u2e80-\u9fff]{1,2}|[^\W\d]+")
_MAX_CUTS, _EDGE = 12, 14
_BY_CHANCE = 0.25
"""This share of a label's characters may match the source's."""


def trimmed(source: str, text: str, chatty: bool) -> str:
    """Remove labels, notes and quotes from the ends. A `chatty` answer needs less evidence."""
    whole = text = text.strip()
    if not _MAY_BE_BULLETED.match(source):
        text = _BULLET.sub("", text)
    starts = _outermost([match.end() for match in _STARTS.finditer(text)])
    splits = [(text[cut:], text[:cut]) for cut in starts]
    text = _best_trimming(source, text, splits, slice(_EDGE), chatty)
    ends = _outermost([match.end() for match in _ENDS.finditer(text)])
    splits = [(text[:cut], text[cut:]) for cut in ends]
    text = _best_trimming(source, text, splits, slice(-_EDGE, None), chatty)
    forms = [text]
    # Half of a pair of quotes may have gone with a label or a note.
    if text != whole or (chatty and text.count('"') == 1):
        forms += [text.lstrip(QUOTES), text.rstrip(QUOTES), _BEFORE_A_STOP.sub("", text)]
    # In tokenised text, annotators too put quotes around a sentence.
    wrapped = _WRAPPED.fullmatch(text)
    if wrapped and (chatty or text != whole or text[1] != " "):
        forms += [wrapped[1], wrapped[1] + wrapped[2]]
    return most_similar(source, forms).strip()


def _outermost(cuts: list[int]) -> list[int]:
    return cuts if len(cuts) <= 2 * _MAX_CUTS else cuts[:_MAX_CUTS] + cuts[-_MAX_CUTS:]


def _best_trimming(
    source: str, whole: str, splits: Sequence[tuple[str, str]], edge: slice, chatty: bool
) -> str:
    """Return the best trimming. A split is what stays and what goes, at the end `edge`."""
    if not splits:
        return whole
    common, forms = common_length(source, whole), [whole]
    for rest, cut in splits:
        if not rest or len(rest) < min(len(source) // 3, 2 * _EDGE) or not _WORD.search(cut):
            continue
        if common - common_length(source, rest) > _BY_CHANCE * len(folded(cut)):
            continue
        is_label = ":" in cut or "\uff1a" in cut or CHATTER.search(cut.casefold())
        meets_the_source = likeness(folded(source)[edge], folded(rest)[edge]) >= 50
        if is_label or (meets_the_source and (chatty or len(_WORD.findall(cut)) >= 4)):
            forms.append(rest)
    return most_similar(source, forms).strip()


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
    forms = [*map(partial(trimmed, source, chatty=chatty), parts)]
    if chatty:
        forms = [
            source if form not in parts and _is_quotation(source, form) else form for form in forms
        ]
    if echoes := [form for form in forms if without_spaces(form) == without_spaces(source)]:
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
