"""What every way of choosing gives: a source, and the edits chosen for it."""

from collections.abc import Iterable
from typing import NamedTuple

from rerank.text import AnnotatedSentence, Edit, apply_edits, format_m2
from rerank.text.json_lines import format_record


class ScoredEdit(NamedTuple):
    edit: Edit
    confidence: float
    """From 0 to 1."""
    origin: tuple[int | str, ...]
    """Who proposed it: the ranks of hypotheses, from 0, or the names of systems."""


class Correction(NamedTuple):
    source: str
    edits: tuple[ScoredEdit, ...]
    """From left to right, with no conflicts."""

    @property
    def text(self) -> str:
        return apply_edits(self.source, (scored.edit for scored in self.edits))


def choose_greedily(candidates: Iterable[ScoredEdit], threshold: float) -> list[ScoredEdit]:
    """The edits with at least this confidence that conflict with none before them, surest first.

    This is the selection of Hoang, Chollampatt and Ng (2016). Ties go to the earlier candidate. The
    choice at a higher threshold is the beginning of the choice at a lower one.
    """
    chosen: list[ScoredEdit] = []
    confident = (scored for scored in candidates if scored.confidence >= threshold)
    for scored in sorted(confident, key=lambda scored: -scored.confidence):
        if not any(_exclude_each_other(scored, other) for other in chosen):
            chosen.append(scored)
    return chosen


def _exclude_each_other(a: ScoredEdit, b: ScoredEdit) -> bool:
    """They conflict, or are two cuts of one change, like inserting "." and "we" to ". We"."""
    left, right = (a.edit, b.edit) if a.edit < b.edit else (b.edit, a.edit)
    if left.end != right.start or left.conflicts(right):
        return left.conflicts(right)
    doubled = left.replacement.rpartition(" ")[2] == right.replacement.partition(" ")[0] != ""
    return doubled and set(a.origin).isdisjoint(b.origin)


def correct_greedily(source: str, candidates: Iterable[ScoredEdit], threshold: float) -> Correction:
    return Correction(source, tuple(sorted(choose_greedily(candidates, threshold))))


def correction_as_m2(correction: Correction) -> str:
    edits = [scored.edit for scored in correction.edits]
    return format_m2(AnnotatedSentence.from_edits(correction.source, {0: edits}))


def correction_as_json(number: int, correction: Correction) -> str:
    tokens = correction.source.split()
    edits = [
        {
            "start": edit.start,
            "end": edit.end,
            "original": " ".join(tokens[edit.start : edit.end]),
            "replacement": edit.replacement,
            "confidence": round(confidence, 6),
            "origin": origin,
        }
        for edit, confidence, origin in correction.edits
    ]
    return format_record(
        {"id": number, "source": correction.source, "text": correction.text, "edits": edits}
    )
