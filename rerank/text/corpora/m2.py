"""An M2 file has blocks of one `S source` line and any number of `A edit` lines."""

import re
from collections.abc import Iterator
from itertools import pairwise

from rerank.errors import InputError, log
from rerank.text.annotation import CANNOT_ANNOTATE, AnnotatedSentence, GoldEdit
from rerank.text.files import Kind, Readable, TextFile, quote
from rerank.text.sentences import as_sentence

_NOTHING = "-NONE-"
_NOOP = GoldEdit(-1, -1, ("",), "noop")
_TARGET = re.compile(r"T\d+(?:-A\d+)?(?: |$)")
"""ChERRANT also writes each corrected sentence."""


def may_be_m2(file: TextFile) -> bool:
    """Tell whether to read gold as M2. An S line is enough, so a broken file gets M2's errors."""
    starts_with_s = file.start.lstrip().startswith(("S ", "S\n"))
    return file.kind is Kind.M2 or (file.kind is Kind.TEXT and starts_with_s)


def read_m2(file: Readable) -> Iterator[AnnotatedSentence]:
    """Read the sentences of an M2 file, as the official scorer understands them.

    A block with no A line has one annotator, who changed nothing. An edit past the end of its
    sentence is dropped. That, and edits that make the scorer miscount, get a warning.
    """
    file = TextFile.of(file)
    if not may_be_m2(file):
        file.expect("an M2 file", Kind.M2)
    return _Reader(file).sentences()


class _Reader:
    def __init__(self, file: TextFile) -> None:
        self._file = file
        self._source: str | None = None
        self._first_line = 0
        self._is_left_out = False
        self._edits: dict[int, list[GoldEdit]] = {}
        self._oddities: dict[str, list[int]] = {}  # Each has its first line and its count.

    def sentences(self) -> Iterator[AnnotatedSentence]:
        for number, line in enumerate(self._file.lines(), 1):
            line = line.strip()
            tag = line[:2].rstrip()
            if tag in ("", "S") and self._source is not None:
                yield self._finish(self._source)
            try:
                if tag == "S":
                    self._source, self._first_line = as_sentence(line[2:]), number
                elif tag == "A" and self._source is not None:
                    self._add_edit(line, number)
                elif self._source is not None and (target := _TARGET.match(line)):
                    self._is_left_out |= line[target.end() :].replace(" ", "") == CANNOT_ANNOTATE
                elif tag not in ("", "I"):
                    expected = "an S line" if self._source is None else "an A line or a blank line"
                    raise InputError(f"expected {expected}, but found {quote(line)}")
            except InputError as error:
                raise self._file.error(number, str(error)) from None
        if self._source is not None:
            yield self._finish(self._source)
        for oddity, (line_number, count) in self._oddities.items():
            more = f" (and {count - 1:,} more like it)" if count > 1 else ""
            log.warning("%s, line %d%s: %s", self._file.name, line_number, more, oddity)

    def _add_edit(self, line: str, number: int) -> None:
        try:
            span, kind, corrections, required, comment, annotator = line[2:].split("|||")[:6]
            start, end = map(int, span.split())
            edits = self._edits.setdefault(int(annotator), [])
        except ValueError:
            if line.count("|||") == 2:
                raise InputError(
                    "the edit's correction holds a line break, which M2 cannot; join its lines, or"
                    " delete them if it only adds white space"
                ) from None
            raise InputError(
                "expected 'A start end|||type|||correction|||REQUIRED|||-NONE-|||annotator',"
                f" but found {quote(line)}"
            ) from None
        if required.startswith("|"):
            self._note("a bar at the end of a correction is lost; put a space after it", number)
        if kind != "noop" and start >= 0 and end >= 0:
            options = ["" if text == _NOTHING else text.strip() for text in corrections.split("||")]
            edits.append(GoldEdit(start, end, tuple(options), kind, required.lstrip("|"), comment))

    def _finish(self, source: str) -> AnnotatedSentence:
        length = source.count(" ") + bool(source)
        annotations = {
            annotator: self._checked(edits, length) for annotator, edits in self._edits.items()
        }
        is_left_out = self._is_left_out and len(annotations) < 2
        self._source, self._edits, self._is_left_out = None, {}, False
        return AnnotatedSentence(source, {} if is_left_out else annotations or {0: ()})

    def _checked(self, edits: list[GoldEdit], length: int) -> tuple[GoldEdit, ...]:
        previous = (-1, -1)
        for edit in edits:
            if not (previous < edit[:2] and edit.start <= edit.end <= length):
                break
            previous = edit[:2]
        else:
            return tuple(edits)
        inside = tuple(edit for edit in edits if edit.start <= length and edit.end <= length)
        if len(inside) < len(edits):
            self._note("an edit lies past the end of its sentence, and is ignored")
        if any(edit.start > edit.end for edit in inside):
            self._note("an edit ends before it starts, so nothing can match it")
        if any(left[:2] > right[:2] for left, right in pairwise(inside)):
            self._note("edits are out of order, so the M2 scorer can miss matches; sort them")
        if len({edit[:3] for edit in inside}) < len(inside):
            self._note("an edit is repeated, so the M2 scorer can count it twice")
        return inside

    def _note(self, oddity: str, line: int | None = None) -> None:
        self._oddities.setdefault(oddity, [line or self._first_line, 0])[1] += 1


def format_m2(sentence: AnnotatedSentence) -> str:
    """Return one block, with the blank line that ends it."""
    lines = [f"S {sentence.source}"]
    for annotator, edits in sentence.annotations.items():
        for edit in edits or [_NOOP]:
            corrections = _NOTHING if edit is _NOOP else "||".join(_format_corrections(edit))
            fields = (edit.type, corrections, edit.required, edit.comment, str(annotator))
            lines.append(f"A {edit.start} {edit.end}|||" + "|||".join(fields))
    return "\n".join(lines) + "\n\n"


def _format_corrections(edit: GoldEdit) -> Iterator[str]:
    for text in edit.corrections:
        if "||" in text:
            raise InputError(
                f"M2 cannot hold the correction {quote(text)}, since two bars separate"
                " alternatives; write JSON Lines instead"
            )
        if text == _NOTHING or text.startswith("|") or text.endswith("|"):
            yield f" {text} "  # The format has no escapes, but its readers trim spaces.
        else:
            yield text or (_NOTHING if len(edit.corrections) > 1 else "")
