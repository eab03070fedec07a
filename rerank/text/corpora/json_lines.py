"""A corpus in JSON Lines has sources and references. Ours has the gold edits too."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache, partial

from rerank.errors import InputError
from rerank.text.annotation import AnnotatedSentence, GoldEdit, annotate
from rerank.text.corpora.checks import ReferenceCheck
from rerank.text.files import (
    Record,
    TextFile,
    as_text,
    field_names,
    find_key,
    format_record,
    holds_several,
    id_of,
    read_records,
)


def read_corpus_json(
    file: TextFile, source_key: str | None, keys: Sequence[str]
) -> Iterator[AnnotatedSentence]:
    check = ReferenceCheck(file.name, "row" if file.sheet else "line")
    for line, (sentence, references) in read_records(file, partial(_parse, source_key, keys)):
        check.check(line, sentence.source, references)
        yield sentence
    check.finish()


def _parse(
    source_key: str | None, keys: Sequence[str], record: Record
) -> tuple[AnnotatedSentence, list[str]]:
    """Return the sentence, and the references that its edits were made from."""
    if absent := [key for key in (source_key, *keys) if key and key not in record]:
        raise InputError(f'there is no key "{absent[0]}", only {", ".join(record)}')
    keys = keys or _numbered_references(tuple(record))
    if len(keys) > 1:
        record, keys = {**record, "references": [record[key] for key in keys]}, ["references"]
    source_key = source_key or find_key(record, field_names.SOURCE)
    key = find_key(record, keys or (name for name in field_names.REFERENCES if name != source_key))
    if source_key is None or key is None:
        contents = "an n-best list" if "hypotheses" in record else f"the keys {', '.join(record)}"
        raise InputError(
            f'expected "source" with "target" or "references", but found {contents}; name their'
            " keys with --source-column and --ref-column"
        )
    source = as_text(record[source_key], source_key)
    value = record[key]
    several = holds_several(key, value, source)
    references = [
        as_text("" if text is None else text, key) for text in (value if several else [value])
    ]
    if value is None or not references:
        raise InputError(f'"{key}" holds no correction')
    labels = (
        record.get(find_key(record, keys) or "") for keys in (field_names.DOCUMENT, field_names.L1)
    )
    document, l1 = (None if label is None else str(label) for label in labels)
    if sentence := _with_edits(source, record.get("annotations"), references):
        return replace(sentence, document=document, l1=l1, id=id_of(record)), []
    return annotate(source, references, document, l1, id_of(record)), references


@lru_cache(16)
def _numbered_references(keys: tuple[str, ...]) -> list[str]:
    """Return keys such as `ref0` and `ref1`, which are one for each annotator."""
    for name in field_names.REFERENCES:
        alike = [key for key in keys if re.fullmatch(rf"{name}[_ ]?\d*", key)]
        if alike and name != "text":
            return alike if alike != [name] else []
    return []


def _with_edits(
    source: str, annotations: object, references: list[str]
) -> AnnotatedSentence | None:
    """Read the edits that `format_corpus_json` wrote, or return None if the references differ."""
    length = len(source.split())
    try:
        sentence = AnnotatedSentence(
            source,
            {
                int(annotator): tuple(_parse_edit(edit, length) for edit in edits)
                for annotator, edits in annotations.items()  # type: ignore[attr-defined]
            },
        )
    except (AttributeError, KeyError, TypeError, ValueError):
        return None
    return sentence if sentence.references() == references else None


def _parse_edit(fields: Record, length: int) -> GoldEdit:
    edit = GoldEdit(**fields)._replace(corrections=tuple(fields["corrections"]))
    inside = all(isinstance(offset, int) and 0 <= offset <= length for offset in edit[:2])
    texts = (*edit.corrections, edit.type, edit.required, edit.comment)
    if not (inside and edit.corrections and all(isinstance(text, str) for text in texts)):
        raise ValueError
    return edit


def format_corpus_json(number: int, sentence: AnnotatedSentence) -> str:
    defaults = GoldEdit._field_defaults.items()
    record = {
        "id": number if sentence.id is None else sentence.id,
        "source": sentence.source,
        "references": sentence.references(),
        "annotations": {
            str(annotator): [
                dict(field for field in edit._asdict().items() if field not in defaults)
                for edit in edits
            ]
            for annotator, edits in sentence.annotations.items()
        },
        "document": sentence.document,
        "l1": sentence.l1,
    }
    return format_record({key: value for key, value in record.items() if value is not None})
