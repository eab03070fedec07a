"""Every method gives a correction: a source, and the edits chosen for it."""

from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import NamedTuple, TypeAlias

from rerank import language, text
from rerank.nbest import NBest
from rerank.text import AnnotatedSentence, Edit, apply_edits
from rerank.text.files import format_record

Reasons: TypeAlias = Mapping[Edit, Sequence[tuple[str, float]]]
"""A few features for each edit of a sentence, each with how far it speaks for the edit."""


class ScoredEdit(NamedTuple):
    edit: Edit
    confidence: float
    """The confidence, from 0 to 1."""
    origin: tuple[int | str, ...]
    """Its proposers: the ranks of hypotheses, from 0, or the names of systems or steps."""


class Correction(NamedTuple):
    source: str
    edits: tuple[ScoredEdit, ...]
    """The edits go from left to right, and do not conflict."""

    @property
    def text(self) -> str:
        return apply_edits(self.source, [scored.edit for scored in self.edits])

    @property
    def is_blank(self) -> bool:
        return not self.source and not self.edits

    def allowed_in(self, sentence: "language.RawSentence") -> "Correction":
        """Drop the edits of what is not prose."""
        allowed = {*sentence.allowed([scored.edit for scored in self.edits])}
        return Correction(self.source, tuple(s for s in self.edits if s.edit in allowed))

    def as_m2(self) -> str:
        edits = [scored.edit for scored in self.edits]
        return text.format_m2(AnnotatedSentence.from_edits(self.source, {0: edits}))

    def as_json(self, id: str | int, repairs: Sequence[int]) -> str:
        """Write it as a line, given the number of each edit's repair."""
        tokens = self.source.split()
        types = language.error_types(tokens, [scored.edit for scored in self.edits])
        edits = [
            {
                "start": edit.start,
                "end": edit.end,
                "original": " ".join(tokens[edit.start : edit.end]),
                "replacement": edit.replacement,
                "confidence": round(confidence, 6),
                "origin": origin,
                "repair": repair,
                "type": type,
            }
            for (edit, confidence, origin), repair, type in zip(
                self.edits, repairs, types, strict=True
            )
        ]
        record = {"id": id, "source": self.source, "text": self.text, "edits": edits}
        return format_record(record)


class Decision(NamedTuple):
    """A record with its correction."""

    correction: Correction
    nbest: NBest
    considered: Sequence[ScoredEdit] = ()
    """Every edit that was proposed, if that was asked for."""
    reasons: Reasons = MappingProxyType({})

    def detached(self) -> "Decision":
        """Return it with the considered edits as a list, which no longer holds its whole batch."""
        return self._replace(considered=[*self.considered])
