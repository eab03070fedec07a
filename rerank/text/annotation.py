"""An annotated sentence is a source with its gold edits."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import starmap
from typing import NamedTuple

from rerank.text.edits import Edit, edit_type, extract_edits
from rerank.text.matchable import matchable_edits
from rerank.text.scripts import match_unicode_form

_NO_ERROR, CANNOT_ANNOTATE = "没有错误", "无法标注"
"""Chinese corpora, such as MuCGEC, write these in place of a reference."""
DELETED = "-NONE-"
"""This is a reference that deletes the whole sentence."""
MARKERS = (_NO_ERROR, CANNOT_ANNOTATE, DELETED)


class GoldEdit(NamedTuple):
    """Source tokens [start, end) should become any one of `corrections`."""

    start: int
    end: int
    corrections: tuple[str, ...]
    type: str = "NA"
    required: str = "REQUIRED"
    comment: str = "-NONE-"


class GoldError(NamedTuple):
    """This is one error, with the edits by which each annotator who saw it would correct it."""

    alternatives: tuple[tuple[int, tuple[Edit, ...]], ...]
    required: bool


@lru_cache(maxsize=2**16)
def _describe_edit(original: str, replacement: str) -> tuple[tuple[str], str]:
    """Return an edit's corrections and type, cached so that equal edits in a corpus share them."""
    return (replacement,), edit_type(original, replacement)


@dataclass(frozen=True, slots=True)
class AnnotatedSentence:
    """This is a source with the edits of each annotator who saw it, by id and in file order.

    An annotator with no edits found it correct. One who is absent gave no opinion.
    """

    source: str
    annotations: Mapping[int, tuple[GoldEdit, ...]]
    document: str | None = None
    l1: str | None = None
    """This is the writer's first language."""
    errors: tuple[GoldError, ...] | None = None
    """These are the edits grouped into errors, where the file says how."""
    id: str | int | None = field(default=None, compare=False)
    """This is what the user's file calls the sentence, if it has ids."""
    is_extracted: bool = field(default=False, compare=False, repr=False)
    """This says that we found the edits from references, so they may be cut otherwise."""

    @classmethod
    def from_edits(cls, source: str, edits: Mapping[int, Iterable[Edit]]) -> "AnnotatedSentence":
        return cls(source, _with_types(source, edits))

    @classmethod
    def from_references(cls, source: str, references: Iterable[str]) -> "AnnotatedSentence":
        """Build a sentence with one annotator for each reference.

        A blank reference stands for an annotator who is absent, unless all are blank: then the
        sentence is to be deleted.
        """
        return cls(source, _annotations(source, references), is_extracted=True)

    @property
    def is_blank(self) -> bool:
        return not self.source and not any(self.annotations.values())

    def reference(self, annotator: int) -> str:
        """Return the source with the first correction of each of this annotator's edits.

        Insertions at one place keep their order. An edit that lies inside a wider one, overlaps an
        earlier one or is outside the sentence is left out. An absent annotator gives the source.
        """
        tokens = self.source.split()
        pieces: list[str] = []
        done = 0
        for edit in sorted(self.annotations.get(annotator, ()), key=_widest_first):
            if done <= edit.start <= edit.end <= len(tokens):
                pieces += tokens[done : edit.start] + edit.corrections[0].split()
                done = edit.end
        return " ".join(pieces + tokens[done:])

    def references(self) -> list[str]:
        return [self.reference(annotator) for annotator in sorted(self.annotations)]

    def matchable(self) -> "AnnotatedSentence":
        """Return it with any extracted edits cut so that each reference scores 100 in M2."""
        if not self.is_extracted:
            return self
        edits = {
            annotator: tuple(Edit(edit.start, edit.end, edit.corrections[0]) for edit in gold)
            for annotator, gold in self.annotations.items()
        }
        cut = {annotator: matchable_edits(self.source, edits[annotator]) for annotator in edits}
        return self if cut == edits else replace(self, annotations=_with_types(self.source, cut))


def _widest_first(edit: GoldEdit) -> tuple[int, bool, int]:
    return edit.start, edit.end > edit.start, -edit.end


def _with_types(
    source: str, edits: Mapping[int, Iterable[Edit]]
) -> dict[int, tuple[GoldEdit, ...]]:
    tokens = source.split()

    def typed(start: int, end: int, replacement: str) -> GoldEdit:
        return GoldEdit(start, end, *_describe_edit(" ".join(tokens[start:end]), replacement))

    return {annotator: tuple(starmap(typed, edits[annotator])) for annotator in edits}


def _annotations(
    source: str, references: Iterable[str], deleted: str | None = None
) -> dict[int, tuple[GoldEdit, ...]]:
    edits = {
        annotator: extract_edits(
            source, "" if text == deleted else match_unicode_form(source, text)
        )
        for annotator, text in enumerate(references)
        if text
    }
    return _with_types(source, edits or {0: extract_edits(source, "")})


def annotate(
    source: str,
    references: Sequence[str],
    document: str | None = None,
    l1: str | None = None,
    id: str | int | None = None,
) -> AnnotatedSentence:
    """Build a sentence from references that may be markers. CANNOT_ANNOTATE leaves no annotator."""
    if not all(map(str.isascii, references)):
        bare = [text.replace(" ", "") for text in references]
        if CANNOT_ANNOTATE in bare and {*bare} <= {CANNOT_ANNOTATE, ""}:
            return AnnotatedSentence(source, {}, id=id)
        meant = {_NO_ERROR: source, CANNOT_ANNOTATE: ""}
        references = [
            meant.get(marker, text) for marker, text in zip(bare, references, strict=True)
        ]
    annotations = _annotations(source, references, DELETED)
    return AnnotatedSentence(source, annotations, document, l1, id=id, is_extracted=True)
