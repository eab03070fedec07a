"""A repair becomes one match, which an editor underlines and replaces as a whole."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from rerank.language.raw_sentence import Change, make_changes
from rerank.pipeline.corrected_text import CorrectedText, TextEdit
from rerank.pipeline.documents import CorrectedSentence
from rerank.server.annotated import AnnotatedText, count_units
from rerank.server.messages import rule_of

_CONTEXT = 40
_NEXT_WORD = re.compile(r"\s*(?:\w+|\S)")


class _Span(NamedTuple):
    start: int
    end: int
    edits: tuple[TextEdit, ...]


def find_matches(text: AnnotatedText, sentences: Iterable[CorrectedSentence]) -> Iterator[Any]:
    """Yield the matches as LanguageTool's JSON has them. None covers any markup."""
    done, units = 0, 0
    for offset, corrected, _, code in sentences:
        for span in _spans(corrected):
            start, end = offset + span.start, offset + span.end
            if not (stretch := text.stretch_at(start, end)):
                continue
            if done <= stretch.start:
                done, units = stretch.start, stretch.units
            done, units = start, units + count_units(text.prose[done:start])
            yield _describe(corrected, span, code) | {"offset": units}


def _spans(corrected: CorrectedText) -> list[_Span]:
    """Return a span for each repair, but join those that overlap."""
    spans: list[_Span] = []
    for span in sorted(_visible(corrected.source, edits) for edits in corrected.repairs()):
        if spans and span.start < spans[-1].end:
            start, end, edits = spans.pop()
            spans.append(_Span(start, max(end, span.end), tuple(sorted([*edits, *span.edits]))))
        else:
            spans.append(span)
    return spans


def _visible(source: str, edits: tuple[TextEdit, ...]) -> _Span:
    """An insertion has nothing to underline, so it takes in the word that it leans on."""
    start, end = edits[0].start, edits[-1].end
    if start == end:
        following, preceding = _NEXT_WORD.match(source, end), _NEXT_WORD.match(source[:start][::-1])
        if following and (edits[-1].replacement.endswith(" ") or not preceding):
            end = following.end()
        elif preceding:
            start -= preceding.end()
    return _Span(start, end, edits)


def _describe(corrected: CorrectedText, span: _Span, code: str) -> dict[str, Any]:
    source, (start, end, edits) = corrected.source, span
    rivals = [[rival] for rival in edits[0].alternatives] if len(edits) == 1 else []
    inside = (rival for rival in rivals if start <= rival[0].start and rival[0].end <= end)
    values = dict.fromkeys(_replacement(source, span, choice) for choice in (edits, *inside))
    rule, left = rule_of(corrected.type_of(edits[0], code)), max(start - _CONTEXT, 0)
    length = count_units(source[start:end])
    return {
        "message": f"{rule.description}.",
        "shortMessage": rule.description,
        "length": length,
        "replacements": [{"value": value} for value in values],
        "context": {
            "text": re.sub(r"\s", " ", source[left : end + _CONTEXT]),
            "offset": count_units(source[left:start]),
            "length": length,
        },
        "sentence": source,
        "type": {"typeName": "UnknownWord" if rule.issue_type == "misspelling" else "Other"},
        "rule": {
            "id": rule.id,
            "description": rule.description,
            "issueType": rule.issue_type,
            "category": {"id": rule.category, "name": rule.category_name},
        },
        "ignoreForIncompleteSentence": False,
        "contextForSureMatch": 0,
    }


def _replacement(source: str, span: _Span, edits: Sequence[TextEdit]) -> str:
    changes = (Change(edit.start, edit.end, edit.replacement).moved(-span.start) for edit in edits)
    return make_changes(source[span.start : span.end], changes)
