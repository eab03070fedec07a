"""Edits of raw text are given as whole written words, with the spaces that were voted for."""

from collections.abc import Sequence
from typing import NamedTuple
from unicodedata import category

from rerank._native import has_unspaced
from rerank.language.raw_sentence import Change, make_changes

_APOSTROPHES = "'\u2019"


class WordChange(NamedTuple):
    change: Change
    parts: list[int]
    """The indices of the first changes that it holds."""


class _Span(NamedTuple):
    """This is a stretch of the text once the first changes are made."""

    start: int
    end: int
    growth: int = 0
    part: int | None = None


def as_whole_words(
    source: str, first: Sequence[Change], then: Sequence[Change] = (), start: int = 0
) -> list[WordChange]:
    """Join the `first` changes of the source with those that are `then` made of the result.

    No change starts or ends inside a word, so "ca" to "could" becomes "can't" to "couldn't".
    Offsets count from `start`, where this source lies in a longer text.
    """
    first = [change.moved(-start) for change in first]
    text, spans, shift = make_changes(source, first), [], 0
    for index, (begin, end, new) in enumerate(first):
        growth = len(new) - (end - begin)
        spans.append(_Span(begin + shift, end + shift + growth, growth, index))
        shift += growth
    spans += [_Span(begin, end) for begin, end, _ in then]
    groups: list[tuple[list[int], list[_Span]]] = []
    for span in sorted(spans, key=lambda span: span[:2]):
        left, right = _widened(
            text, span, first[span.part] if span.part is not None else None, source
        )
        if groups and (left < groups[-1][0][1] or _meet(groups[-1][1][-1], span)):
            groups[-1][0][1] = max(groups[-1][0][1], right)
            groups[-1][1].append(span)
        else:
            groups.append(([left, right], [span]))
    results, shift, later = [], 0, iter(then)
    for (left, right), members in groups:
        inner = [next(later) for span in members if span.part is None]
        growth = sum(span.growth for span in members)
        new = make_changes(text[left:right], (change.moved(-left) for change in inner))
        change = Change(start + left - shift, start + right - shift - growth, new)
        results.append(WordChange(change, [span.part for span in members if span.part is not None]))
        shift += growth
    return results


def _meet(earlier: _Span, later: _Span) -> bool:
    """Tell whether a later change borders on another, which makes it a part of that."""
    return earlier.end >= later.start and None in (earlier.part, later.part)


def _widened(text: str, span: _Span, change: Change | None, source: str) -> tuple[int, int]:
    """Return the span with the rest of any word that it cuts, in the result or in the source."""
    left, right = span.start, span.end
    cuts_left, cuts_right = _is_inside(text, left), _is_inside(text, right)
    if change:
        cuts_left = cuts_left or _is_inside(source, change.start)
        cuts_right = cuts_right or _is_inside(source, change.end)
    elif text[left:right].isspace():  # It joins what stands on its two sides.
        cuts_left = cuts_right = _is_inside(
            text[:left][-2:] + text[right : right + 2], min(left, 2)
        )
    while cuts_left and left > 0 and _is_in_word(text[left - 1]):
        left -= 1
    while cuts_right and right < len(text) and _is_in_word(text[right]):
        right += 1
    return left, right


def _is_in_word(character: str) -> bool:
    is_letter = category(character)[0] in "LMN" and not has_unspaced(character)
    return is_letter or character in _APOSTROPHES


def _is_inside(text: str, offset: int) -> bool:
    before, after = text[max(offset - 2, 0) : offset], text[offset : offset + 2]
    if not (before and after and _is_in_word(before[-1]) and _is_in_word(after[0])):
        return False
    # An apostrophe at the edge of a word may be a quote.
    return before.rstrip(_APOSTROPHES)[-1:].isalnum() and after.lstrip(_APOSTROPHES)[:1].isalnum()
