"""The removal of an opening or a closing that matches nothing in the source."""

import re
from collections.abc import Sequence

from rerank.nbest.cleaning.likeness import common_length, folded, likeness, most_similar
from rerank.nbest.cleaning.wording import CHATTER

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
"""The share of a label's characters that may match the source's."""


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
    common = common_length(source, whole)

    def is_added(rest: str, cut: str) -> bool:
        if not rest or len(rest) < min(len(source) // 3, 2 * _EDGE) or not _WORD.search(cut):
            return False
        if common - common_length(source, rest) > _BY_CHANCE * len(folded(cut)):
            return False
        if ":" in cut or "\uff1a" in cut or CHATTER.search(cut.casefold()):
            return True
        meets_the_source = likeness(folded(source)[edge], folded(rest)[edge]) >= 50
        return meets_the_source and (chatty or len(_WORD.findall(cut)) >= 4)

    forms = [whole, *(rest for rest, cut in splits if is_added(rest, cut))]
    return most_similar(source, forms).strip()
