"""This module reads JSON Lines, and the other ways to store a sequence of JSON objects."""

import json
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import chain, islice
from typing import Any, Generic, TypeAlias, TypeVar

import orjson

from rerank.batching import batched_to_fault
from rerank.errors import InputError
from rerank.text.files import field_names
from rerank.text.files.decoding import MAX_LINE
from rerank.text.files.inputs import TextFile, quote
from rerank.text.files.sheets import as_cell
from rerank.text.sentences import as_sentence

Record: TypeAlias = dict[str, Any]

T = TypeVar("T")
_Shortcut: TypeAlias = Callable[[list[str]], Sequence[Sequence[object] | None]]

_BLOCKS_A_CALL = 16
_BETWEEN = re.compile(r"[\s,\[\]]*(?:(?:data:(?: ?\[DONE\])?|(?:event|id|retry)?:.*)\s*)*")
"""This passes over the brackets of an array, and the framing of server-sent events."""


def read_records(
    file: TextFile, parse: Callable[[Any], T], shortcut: _Shortcut | None = None
) -> Iterator[tuple[int, T]]:
    """Yield each object's line number and `parse` of it. An InputError gets the file and line.

    The objects may be one a line, indented over many, or in an array. A `shortcut` is tried first
    on some blocks of lines. For each it gives None, or what to parse in place of each line.
    """
    scanner = _Scanner(file, parse)
    if file.sheet:
        for row in file.sheet.rows:
            yield from scanner.feed("", [dict(zip(file.sheet.keys, row, strict=True))])
        return
    for blocks in batched_to_fault(file.blocks(), _BLOCKS_A_CALL if shortcut else 1):
        for block, records in zip(blocks, shortcut(blocks) if shortcut else [None], strict=True):
            yield from scanner.feed(block, records)
    yield from scanner.finish()


def first_record(file: TextFile) -> Record:
    """Return the first record without consuming the file, or {} if it is broken or very long."""
    if sheet := file.sheet:
        first = list(islice(sheet.rows, 1))
        file.sheet = sheet._replace(rows=chain(first, sheet.rows))
        return dict(zip(sheet.keys, chain(*first), strict=False))
    try:
        return next((record for _, record in _Scanner(file, dict).feed(file.start)), {})
    except InputError:
        return {}


class _Scanner(Generic[T]):
    """This finds and parses the objects in successive blocks of lines, which they may span."""

    def __init__(self, file: TextFile, parse: Callable[[Any], T]) -> None:
        self._file = file
        self._parse = parse
        self._line = 1
        self._pending = ""
        self._tried = 0
        """This is the length of the pending text when it last proved incomplete."""

    def feed(self, block: str, records: Sequence[object] | None = None) -> Iterator[tuple[int, T]]:
        """Yield the objects that this block completes. `records` may stand in for its lines."""
        if records and not self._pending.strip():
            self._line += self._pending.count("\n")
            self._pending, self._tried = "", 0
            for record in records:
                yield self._parsed(record)
                self._line += 1
            return
        text = self._pending = self._pending + block
        if block and len(text) < 2 * self._tried:  # Or a long object would be parsed over and over.
            return
        done = 0
        while (start := _skip_between(text, done)) < len(text):
            self._line += text.count("\n", done, start)
            done = start
            try:
                record, end = _decode(text, start)
            except json.JSONDecodeError as error:
                if error.pos >= len(text.rstrip()) and len(text) - start <= MAX_LINE:
                    break  # The rest of it may be in the next block.
                problem = error.msg.removesuffix(" at").lower()
                problem += f" at character {error.pos - start + 1}"
                excerpt = quote(text[start:].partition("\n")[0])
                if error.pos == start:
                    raise self._error(f"{excerpt} is not JSON; delete the line") from None
                raise self._error(f"the JSON in {excerpt} is broken: {problem}") from None
            except (RecursionError, ValueError) as error:
                raise self._error(f"the JSON cannot be read: {error}") from None
            if not isinstance(record, dict):
                raise self._error(f"expected a JSON object, not {quote(text[start:end])}")
            yield self._parsed(record)
            if text.find("\n", start, end) >= 0:  # `find` is faster than `count`.
                self._line += text.count("\n", start, end)
            done = end
        self._pending = text[done:]
        self._tried = len(self._pending)

    def finish(self) -> Iterator[tuple[int, T]]:
        yield from self.feed("")
        if _skip_between(self._pending, 0) < len(self._pending):
            raise self._error("the JSON is cut short")

    def _parsed(self, record: object) -> tuple[int, T]:
        try:
            return self._line, self._parse(record)
        except InputError as error:
            raise self._error(str(error)) from None

    def _error(self, problem: str) -> InputError:
        return self._file.error(self._line, problem)


def _skip_between(text: str, offset: int) -> int:
    return _BETWEEN.match(text, offset).end()  # type: ignore[union-attr]


def _decode(text: str, start: int) -> tuple[object, int]:
    if text[start - 1] == "\n":  # This holds at 0 too, since the text ends with one.
        end = text.index("\n", start)
        try:
            return orjson.loads(text[start:end]), end
        except orjson.JSONDecodeError:
            pass
    # Python's decoder is slower, but reads on past the line, and takes NaN and -Infinity.
    record, end = json.JSONDecoder().raw_decode(text, start)
    json.dumps(record, ensure_ascii=False).encode()  # This refuses half of a surrogate pair.
    return record, end


def find_key(record: Record, keys: Iterable[str]) -> str | None:
    return next(filter(record.__contains__, keys), None)


def holds_several(key: str, value: object, source: str | None) -> bool:
    """Tell whether this is a list of sentences, and not one sentence or the tokens of one."""
    if not isinstance(value, list):
        return False
    are_tokens = all(isinstance(item, str) and " " not in item for item in value)
    plural = key.endswith("s") and key not in ("hypothesis", "tokens")
    return plural or not (are_tokens and value) or (source is not None and " " not in source)


def as_string(value: object, field: str) -> str:
    """Return a string as it is, or a list of tokens with spaces between them."""
    if isinstance(value, list) and all(isinstance(token, str) for token in value):
        if sum(token.count(" ") > 1 for token in value) > 1:
            raise InputError(f"expected one sentence for {field}; write a record for each")
        return " ".join(value)
    if not isinstance(value, str):
        found = quote(json.dumps(value, default=repr))
        raise InputError(f"expected a string for {field}, but found {found}")
    return value


def as_text(value: object, field: str) -> str:
    """Return a string, or a list of tokens, as a sentence."""
    return as_sentence(as_string(value, field))


def id_of(record: Record) -> str | int | None:
    """Return what the record calls its sentence, under any usual key."""
    value = record.get("id")
    if value is None and (key := find_key(record, field_names.ID)):
        value = record[key]
    return None if value in (None, "") else as_id(value)


def as_id(value: object) -> str | int:
    cell = as_cell(value)
    return cell if isinstance(cell, int) and abs(cell) < 2**63 else str(cell).strip()


def format_record(record: Mapping[str, object]) -> str:
    options = orjson.OPT_APPEND_NEWLINE | orjson.OPT_SERIALIZE_NUMPY
    try:
        return orjson.dumps(record, option=options).decode()
    except orjson.JSONEncodeError as error:
        raise InputError(f"a value cannot be written as JSON: {error}") from None
