"""The I-measure's gold XML holds sentences whose errors list each annotator's alternative."""

from collections.abc import Iterator
from itertools import count, islice

from rerank.errors import InputError, located
from rerank.text.annotation import AnnotatedSentence, GoldEdit, GoldError
from rerank.text.edits import Edit
from rerank.text.files import TextFile
from rerank.text.files.xml import Element, xml_events
from rerank.text.sentences import as_sentence

_MOST_ANNOTATORS = 1000


def read_imeasure_xml(file: TextFile) -> Iterator[AnnotatedSentence]:
    script, number = None, 0
    for event, element in xml_events(file):
        if event == "start" and element.tag == "script":
            script = element.get("id")
        elif event == "end" and element.tag == "sentence":
            number += 1
            with located(f"{file.name}, sentence {number}"):
                sentence = _parse_sentence(element, script)
            element.clear()
            yield sentence
    if not number:
        raise InputError(
            f"{file.name}: of XML, only the I-measure's is read, and this has no <sentence>"
        )


def _parse_sentence(element: Element, script: str | None) -> AnnotatedSentence:
    if (text := element.findtext("text")) is None:
        raise InputError("of XML, only the I-measure's is read, and this has no <text>")
    source = as_sentence(text)
    annotations: dict[int, list[GoldEdit]] = {}
    errors = []
    for error in element.iter("error"):
        alternatives = []
        for alternative in error.iter("alt"):
            annotator = _number(alternative, "ann", _MOST_ANNOTATORS)
            edits = tuple(_parse_edit(node, len(source.split())) for node in alternative.iter("c"))
            alternatives.append((annotator, edits))
            annotations.setdefault(annotator, []).extend(
                GoldEdit(start, end, (new,), error.get("type", "NA")) for start, end, new in edits
            )
        errors.append(
            GoldError(tuple(alternatives), error.get("req") != "no" and bool(alternatives))
        )
    # Annotators who found nothing are counted, but not named.
    total = _number(element, "numann", _MOST_ANNOTATORS) if "numann" in element.attrib else 0
    unnamed = (annotator for annotator in count() if annotator not in annotations)
    missing = max(total, 1) - len(annotations)
    annotations |= {annotator: [] for annotator in islice(unnamed, max(missing, 0))}
    in_order = {
        annotator: tuple(sorted(gold, key=lambda edit: edit[:2]))
        for annotator, gold in sorted(annotations.items())
    }
    return AnnotatedSentence(source, in_order, script, errors=tuple(errors))


def _parse_edit(element: Element, length: int) -> Edit:
    start, end = (_number(element, name, length) for name in ("start", "end"))
    return Edit(start, end, as_sentence(element.text or ""))


def _number(element: Element, name: str, limit: int) -> int:
    value = element.get(name, "").strip()
    if not (value.isdecimal() and len(value) < 9 and int(value) <= limit):
        raise InputError(f"expected a number from 0 to {limit} for {name} of <{element.tag}>")
    return int(value)
