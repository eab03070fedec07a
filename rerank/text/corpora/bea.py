"""The BEA-2019 shared task's JSON holds whole raw essays, with edits by character offset."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from rerank.errors import InputError
from rerank.text.annotation import AnnotatedSentence, GoldEdit
from rerank.text.edits import edit_type
from rerank.text.files import Record, TextFile, format_record, read_records
from rerank.text.sentences import Token, as_sentence, sentence_starts, tokenize

# The released M2 files have plain punctuation. One character replaces one, so offsets hold.
_PLAIN = str.maketrans("\u2018\u2019\u00b4\u0060\u201c\u201d\u201e\u2013\u2014", "''''\"\"\"--")
_DETECTION = "UNK"


class _Change(NamedTuple):
    start: int
    end: int
    text: str | None
    """This is None where the annotator marked an error but gave no correction."""
    type: str | None


def is_essay(record: Record) -> bool:
    return "text" in record and "edits" in record and "source" not in record


def read_bea(file: TextFile) -> Iterator[AnnotatedSentence]:
    """Yield the essays' sentences, tokenised as FCE and W&I are, with their ids and L1s.

    An edit inside a token takes in the whole token, and no sentence ends inside an edit.
    """
    for _, sentences in read_records(file, _parse_essay):
        yield from sentences


def _parse_essay(record: Record) -> list[AnnotatedSentence]:
    try:
        tokenized = record.get("tokenized") is True
        text = record["text"].translate({} if tokenized else _PLAIN)
        changes = {
            int(annotator): [_parse_change(fields, text) for fields in entries]
            for annotator, entries in record["edits"]
        }
    except (AttributeError, KeyError, TypeError, ValueError, OverflowError):
        raise InputError(
            'expected "text", and "edits" as [[annotator, [[start, end, correction], ...]], ...]'
            " with offsets inside the text"
        ) from None
    split = _split_at_spaces if tokenized else _tokenize
    tokens = split(text)
    if tokenized:
        gaps = (text[left.end : right.start] for left, right in pairwise(tokens))
        starts = [index for index, gap in enumerate(gaps, 1) if "\n" in gap]
    else:
        starts = sentence_starts(text, tokens)
    edits = {
        annotator: list(_token_edits(text, tokens, changes[annotator], split))
        for annotator in changes
    }
    spans = (range(edit.start + 1, edit.end) for anchored in edits.values() for edit, _ in anchored)
    inside = set[int]().union(*spans)
    bounds = [0, *(start for start in starts if start not in inside), len(tokens)]
    document, l1 = (None if record.get(key) is None else str(record[key]) for key in ("id", "l1"))
    return [
        AnnotatedSentence(
            as_sentence(" ".join(token.text for token in tokens[first:last])),
            {
                annotator: tuple(
                    edit._replace(start=edit.start - first, end=edit.end - first)
                    for edit, token in anchored
                    if first <= token < last or first == last
                )
                for annotator, anchored in edits.items()
            }
            or {0: ()},
            document,
            l1,
        )
        for first, last in pairwise(bounds)
    ]


def _tokenize(text: str) -> list[Token]:
    return tokenize(text.translate(_PLAIN), split_hyphens=True)


def _split_at_spaces(text: str) -> list[Token]:
    return [Token(match[0], *match.span()) for match in re.finditer(r"\S+", text)]


def _parse_change(fields: list[object], text: str) -> _Change:
    match fields:
        case [int(start), int(end), str() | None as new, *rest] if 0 <= start <= end <= len(text):
            kind = rest[0] if rest and isinstance(rest[0], str) else None
            return _Change(start, end, new, kind)
    raise ValueError


def _token_edits(
    text: str, tokens: Sequence[Token], changes: list[_Change], split: Callable[[str], list[Token]]
) -> Iterator[tuple[GoldEdit, int]]:
    """Yield each edit, with the index of a token in the sentence that it belongs to."""
    words = [token.text for token in tokens]
    starts, ends = [token.start for token in tokens], [token.end for token in tokens]
    groups: list[tuple[int, int, list[_Change]]] = []
    for change in sorted(changes, key=lambda change: change[:2]):
        first, last = bisect_right(ends, change.start), bisect_left(starts, change.end)
        if groups and first < groups[-1][1]:
            groups[-1] = (groups[-1][0], max(last, groups[-1][1]), [*groups[-1][2], change])
        else:
            groups.append((first, last, [change]))

    for first, last, group in groups:
        corrections = [change for change in group if change.text is not None]
        original = " ".join(words[first:last])
        if not corrections:
            if original:
                yield GoldEdit(first, last, (original,), _DETECTION), first
            continue
        offset, stop = (starts[first], ends[last - 1]) if first < last else (group[0].start,) * 2
        new = ""
        for change in corrections:
            if change.end >= offset and (change.start >= offset or not new):
                new += text[offset : change.start] + (change.text or "")
                offset = change.end
        new = " ".join(token.text for token in split(new + text[offset:stop]))
        if new == original:
            continue
        kind = corrections[0].type or edit_type(" ".join(words[first:last]), new)
        # An insertion between sentences ends the first if it is punctuation or ends a line.
        gap = text[stop : starts[first]] if first < len(tokens) else "\n"
        closes = first == last > 0 and (
            "\n" in gap or (stop == ends[first - 1] and not new[0].isalnum())
        )
        yield GoldEdit(first, last, (new,), kind), first - 1 if closes else first


def format_bea(sentences: Iterable[AnnotatedSentence]) -> Iterator[str]:
    """Yield an essay for each run of sentences from one document, with a line for each sentence."""
    numbered = enumerate(sentences)
    for name, run in groupby(numbered, lambda item: item[1].document or str(item[0])):
        text, l1 = "", None
        changes: dict[int, list[tuple[int, int, str | None, str]]] = {}
        for _, sentence in run:
            words, l1 = sentence.source.split(), sentence.l1
            for annotator, edits in sentence.annotations.items():
                entries = changes.setdefault(annotator, [])
                for edit in edits:
                    before = len(" ".join(words[: edit.start]))
                    start = len(text) + before + (0 < edit.start < edit.end)
                    end = start + len(" ".join(words[edit.start : edit.end]))
                    new = None if edit.type == _DETECTION else edit.corrections[0]
                    entries.append((start, end, new, edit.type))
            text += sentence.source + "\n"
        essay = {"id": name, "l1": l1, "tokenized": True, "text": text}
        yield format_record(essay | {"edits": list(changes.items())})
