"""Corrections of ordinary text, with offsets in characters."""

from collections.abc import Iterable, Sequence
from html import escape
from typing import NamedTuple

from rerank.language.language import CLITIC
from rerank.language.raw_sentence import Change, RawSentence, make_changes
from rerank.selection.correction import ScoredEdit
from rerank.text import Edit
from rerank.text.files import format_record

_MOST_ALTERNATIVES, _LEAST_CONFIDENCE = 3, 1e-4


class TextEdit(NamedTuple):
    """Characters [start, end) of the source become `replacement`."""

    start: int
    end: int
    original: str
    replacement: str
    confidence: float
    origin: tuple[int | str, ...] = ()
    """As in `ScoredEdit`."""
    alternatives: tuple["TextEdit", ...] = ()
    """Other edits that were proposed for this place, likeliest first."""

    def moved(self, by: int) -> "TextEdit":
        if not by:
            return self
        others = tuple(other.moved(by) for other in self.alternatives)
        return self._replace(start=self.start + by, end=self.end + by, alternatives=others)

    def _repr_html_(self) -> str:
        old = f'<del style="background: #f003">{escape(self.original)}</del>'
        new = f'<ins style="background: #0a03">{escape(self.replacement)}</ins>'
        marked = old * bool(self.original) + new * bool(self.replacement)
        return f'<span title="confidence {self.confidence:.2f}">{marked}</span>'

    def as_record(self) -> dict[str, object]:
        record = self._asdict() | {"confidence": round(self.confidence, 6)}
        return record | {"alternatives": [other.as_record() for other in self.alternatives]}


class CorrectedText(NamedTuple):
    source: str
    edits: tuple[TextEdit, ...]
    """From left to right."""

    @property
    def text(self) -> str:
        return make_changes(
            self.source, (Change(e.start, e.end, e.replacement) for e in self.edits)
        )

    def pieces(self) -> Iterable[tuple[str, TextEdit | None]]:
        """Each unchanged stretch, with the edit that follows it."""
        done = 0
        for edit in self.edits:
            yield self.source[done : edit.start], edit
            done = edit.end
        yield self.source[done:], None

    def as_json(self, number: int, **more: object) -> str:
        edits = [edit.as_record() for edit in self.edits]
        return format_record(
            {"id": number, **more, "source": self.source, "text": self.text, "edits": edits}
        )

    def diff(self, *, colour: bool = False) -> str:
        """With [-old-]{+new+}, or for a terminal, struck out in red and underlined in green."""
        marks = ("\x1b[31;9m{}\x1b[0m", "\x1b[32;4m{}\x1b[0m") if colour else ("[-{}-]", "{{+{}+}}")
        parts = []
        for kept, edit in self.pieces():
            changed = zip(marks, (edit.original, edit.replacement), strict=True) if edit else ()
            parts += [kept, *(mark.format(text) for mark, text in changed if text)]
        return "".join(parts)

    def __str__(self) -> str:
        return self.text

    def _repr_html_(self) -> str:
        marked = (
            escape(kept) + (edit._repr_html_() if edit else "") for kept, edit in self.pieces()
        )
        return f'<p style="white-space: pre-wrap">{"".join(marked)}</p>'


def text_edits(
    sentence: RawSentence, chosen: Iterable[ScoredEdit], proposed: Sequence[ScoredEdit] = ()
) -> list[TextEdit]:
    """Edits of the sentence's tokens as edits of its text, with alternatives from `proposed`."""

    def convert(edits: Sequence[ScoredEdit]) -> list[TextEdit]:
        changes = sentence.changes([scored.edit for scored in edits])
        return [
            TextEdit(start, end, sentence.slice(start, end), new, scored.confidence, scored.origin)
            for (start, end, new), scored in zip(changes, edits, strict=True)
        ]

    by_edit = {scored.edit: scored for scored in chosen}
    allowed = _with_clitics([by_edit[edit] for edit in sentence.allowed(list(by_edit))])
    found = []
    for (edit, *_), converted in zip(allowed, convert(allowed), strict=True):
        if not proposed:
            found.append(converted)
            continue
        rivals = [
            other
            for other in proposed
            if other.confidence >= _LEAST_CONFIDENCE
            and other.edit.conflicts(edit)
            and other.edit not in by_edit
            and sentence.allowed([other.edit])
        ]
        rivals.sort(key=lambda scored: -scored.confidence)
        others = tuple(
            convert([other])[0] for other in rivals[:_MOST_ALTERNATIVES] if edit in by_edit
        )
        found.append(converted._replace(alternatives=others))
    return [edit for edit in found if edit.original != edit.replacement]


def _with_clitics(edits: Sequence[ScoredEdit]) -> list[ScoredEdit]:
    """In ordinary text "do n't" is one word, so making it is one edit."""
    joined: list[ScoredEdit] = []
    for scored in edits:
        start, end, new = scored.edit
        if joined and joined[-1].edit.end == start and CLITIC.fullmatch(new.partition(" ")[0]):
            (first, _, word), confidence, origin = joined.pop()
            scored = ScoredEdit(
                Edit(first, end, f"{word} {new}".strip()),
                min(confidence, scored.confidence),
                origin,
            )
        joined.append(scored)
    return joined
