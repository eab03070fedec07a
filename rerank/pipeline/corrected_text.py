"""Corrections of raw text, with offsets in characters."""

from collections.abc import Iterable
from html import escape
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

from rerank import language
from rerank.language.raw_sentence import Change, make_changes
from rerank.text.files import format_record


class TextEdit(NamedTuple):
    """An edit that turns characters [start, end) of the source into `replacement`."""

    start: int
    end: int
    original: str
    replacement: str
    confidence: float
    origin: tuple[int | str, ...] = ()
    """Where the edit came from, as in `ScoredEdit`."""
    alternatives: tuple["TextEdit", ...] = ()
    """Other edits that were proposed for this place, likeliest first."""
    repair: int = 0
    """The edits that only work together share this, which is where the first of them starts."""

    def moved(self, by: int) -> "TextEdit":
        if not by:
            return self
        others = tuple(other.moved(by) for other in self.alternatives)
        start, end, repair = self.start + by, self.end + by, self.repair + by
        return self._replace(start=start, end=end, alternatives=others, repair=repair)

    def _repr_html_(self) -> str:
        old = f'<del style="background: #f003">{escape(self.original)}</del>'
        new = f'<ins style="background: #0a03">{escape(self.replacement)}</ins>'
        marked = (old if self.original else "") + (new if self.replacement else "")
        return f'<span title="confidence {self.confidence:.2f}">{marked}</span>'


class CorrectedText(NamedTuple):
    source: str
    edits: tuple[TextEdit, ...]
    """The edits, from left to right."""

    @property
    def text(self) -> str:
        changes = (Change(edit.start, edit.end, edit.replacement) for edit in self.edits)
        return make_changes(self.source, changes)

    def pieces(self) -> Iterable[tuple[str, TextEdit | None]]:
        """Yield each unchanged stretch, with the edit that follows it."""
        offset = 0
        for edit in self.edits:
            yield self.source[offset : edit.start], edit
            offset = edit.end
        yield self.source[offset:], None

    def repairs(self) -> list[tuple[TextEdit, ...]]:
        """Return the edits in groups, each of which is to be accepted or rejected as a whole."""
        by_repair = sorted(self.edits, key=attrgetter("repair"))
        return [tuple(edits) for _, edits in groupby(by_repair, attrgetter("repair"))]

    def type_of(self, edit: TextEdit, code: str | None = None) -> str:
        """Return the type of an edit or an alternative in ERRANT's names, such as R:VERB:SVA.

        `code` names the text's language. By default the words show whether that is English.
        """
        return language.type_in_text(self.source, edit.start, edit.end, edit.replacement, code)

    def as_json(self, id: str | int, code: str | None = None, **more: object) -> str:
        def as_record(edit: TextEdit, repair: int) -> dict[str, object]:
            return edit._asdict() | {
                "confidence": round(edit.confidence, 6),
                "alternatives": [as_record(other, repair) for other in edit.alternatives],
                "repair": repair,
                "type": self.type_of(edit, code),
            }

        numbers: dict[int, int] = {}
        edits = [as_record(e, numbers.setdefault(e.repair, len(numbers))) for e in self.edits]
        return format_record(
            {"id": id, **more, "source": self.source, "text": self.text, "edits": edits}
        )

    def diff(self, *, colour: bool = False) -> str:
        """Mark the edits as [-old-]{+new+}, or with `colour` in struck red and underlined green."""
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
