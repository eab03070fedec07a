"""Corrections of ordinary text, with offsets in characters."""

from collections.abc import Iterable, Sequence
from html import escape
from typing import NamedTuple

from rerank.combine.correction import Correction, ScoredEdit
from rerank.text.json_lines import format_record
from rerank.text.raw import Change, RawSentence, make_changes

_MOST_ALTERNATIVES = 3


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

    def as_json(self, number: int) -> str:
        edits = [edit.as_record() for edit in self.edits]
        return format_record(
            {"id": number, "source": self.source, "text": self.text, "edits": edits}
        )

    def __str__(self) -> str:
        return self.text

    def _repr_html_(self) -> str:
        marked = (escape(kept) + (_as_html(edit) if edit else "") for kept, edit in self.pieces())
        return f'<p style="white-space: pre-wrap">{"".join(marked)}</p>'


def _as_html(edit: TextEdit) -> str:
    old = f'<del style="background: #f003">{escape(edit.original)}</del>' * bool(edit.original)
    new = f'<ins style="background: #0a03">{escape(edit.replacement)}</ins>' * bool(
        edit.replacement
    )
    return f'<span title="confidence {edit.confidence:.2f}">{old}{new}</span>'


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

    allowed = [scored for scored in chosen if sentence.allows(scored.edit)]
    likeliest = sorted(proposed, key=lambda scored: -scored.confidence)
    found = []
    for (edit, *_), converted in zip(allowed, convert(allowed), strict=True):
        rivals = [other for other in likeliest if other.edit != edit and other.edit.conflicts(edit)]
        others = tuple(convert([other])[0] for other in rivals[:_MOST_ALTERNATIVES])
        found.append(converted._replace(alternatives=others))
    return [edit for edit in found if edit.original != edit.replacement]


def restore_correction(sentence: RawSentence, correction: Correction) -> CorrectedText:
    return CorrectedText(sentence.text, tuple(text_edits(sentence, correction.edits)))
