"""Corrections of raw text, with offsets in characters."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from html import escape
from itertools import islice
from typing import NamedTuple

from rerank.language.language import CLITIC
from rerank.language.raw_sentence import Change, RawSentence, make_changes
from rerank.selection.correction import ScoredEdit
from rerank.text import Edit
from rerank.text.files import format_record

_MAX_ALTERNATIVES, _MIN_CONFIDENCE = 3, 1e-4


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

    def moved(self, by: int) -> "TextEdit":
        if not by:
            return self
        others = tuple(other.moved(by) for other in self.alternatives)
        return self._replace(start=self.start + by, end=self.end + by, alternatives=others)

    def _repr_html_(self) -> str:
        old = f'<del style="background: #f003">{escape(self.original)}</del>'
        new = f'<ins style="background: #0a03">{escape(self.replacement)}</ins>'
        marked = (old if self.original else "") + (new if self.replacement else "")
        return f'<span title="confidence {self.confidence:.2f}">{marked}</span>'

    def as_record(self) -> dict[str, object]:
        record = self._asdict() | {"confidence": round(self.confidence, 6)}
        return record | {"alternatives": [other.as_record() for other in self.alternatives]}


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

    def as_json(self, id: str | int, **more: object) -> str:
        edits = [edit.as_record() for edit in self.edits]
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


def text_edits(
    sentence: RawSentence, chosen: Iterable[ScoredEdit], proposed: Sequence[ScoredEdit] = ()
) -> list[TextEdit]:
    """Convert edits of tokens into edits of the text, with alternatives from `proposed`."""

    def convert(edits: Sequence[ScoredEdit]) -> list[TextEdit]:
        changes = sentence.changes([scored.edit for scored in edits])
        return [
            TextEdit(start, end, sentence.slice(start, end), new, scored.confidence, scored.origin)
            for (start, end, new), scored in zip(changes, edits, strict=True)
        ]

    by_edit = {scored.edit: scored for scored in chosen}
    allowed = _join_clitics([by_edit[edit] for edit in sentence.allowed(list(by_edit))])
    touching = defaultdict(list)
    for index, (other, confidence, _) in enumerate(proposed):
        if confidence >= _MIN_CONFIDENCE and other not in by_edit:
            for place in range(other.start, other.end + 1):
                touching[place].append(index)
    results = []
    for (edit, *_), converted in zip(allowed, convert(allowed), strict=True):
        if not proposed or edit not in by_edit:
            results.append(converted)
            continue
        near = {index for place in range(edit.start, edit.end + 1) for index in touching[place]}
        rivals = [proposed[index] for index in sorted(near) if proposed[index].edit.conflicts(edit)]
        rivals.sort(key=lambda scored: -scored.confidence)
        usable = (rival for rival in rivals if sentence.allowed([rival.edit]))
        others = tuple(convert([rival])[0] for rival in islice(usable, _MAX_ALTERNATIVES))
        results.append(converted._replace(alternatives=others))
    return [edit for edit in results if edit.original != edit.replacement]


def _join_clitics(edits: Sequence[ScoredEdit]) -> list[ScoredEdit]:
    """Join each edit of a clitic to the edit before it, since in raw text "do n't" is one word."""
    joined: list[ScoredEdit] = []
    for scored in edits:
        start, end, new = scored.edit
        if joined and joined[-1].edit.end == start and CLITIC.fullmatch(new.partition(" ")[0]):
            (first, _, word), confidence, origin = joined.pop()
            edit = Edit(first, end, f"{word} {new}".strip())
            scored = ScoredEdit(edit, min(confidence, scored.confidence), origin)
        joined.append(scored)
    return joined
