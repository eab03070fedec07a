"""JSON Lines, and the other ways in which people store a sequence of JSON objects."""

import json
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import chain, repeat
from typing import Any, TypeAlias, TypeVar

import orjson

from rerank.errors import InputError
from rerank.parallel import batched_to_fault
from rerank.text.files.encodings import MAX_LINE
from rerank.text.files.inputs import TextFile, quote
from rerank.text.sentences import as_sentence

Record: TypeAlias = dict[str, Any]

T = TypeVar("T")
_Block: TypeAlias = tuple[str, Sequence[object] | None]
_Shortcut: TypeAlias = Callable[[list[str]], Sequence[Sequence[object] | None]]

_BLOCKS_A_CALL = 16
_BETWEEN = re.compile(r"[\s,\[\]]*")


def read_records(
    file: TextFile, parse: Callable[[Any], T], shortcut: _Shortcut | None = None
) -> Iterator[tuple[int, T]]:
    """The line number and `parse` of each object, with that line put in front of any InputError.

    The objects may be one a line, indented over many, or in an array. A `shortcut` is tried first
    on some blocks of lines. For each it gives None, or what to parse in place of each line.
    """
    blocks: Iterable[_Block] = zip(file.blocks(), repeat(None))
    if shortcut:
        batches = batched_to_fault(file.blocks(), _BLOCKS_A_CALL)
        blocks = chain.from_iterable(zip(some, shortcut(some), strict=True) for some in batches)
    for number, record in _records(blocks, file):
        try:
            parsed = parse(record)
        except InputError as error:
            raise file.error(number, str(error)) from None
        yield number, parsed


def first_record(file: TextFile) -> Record:
    """To tell what a file holds, without reading it. Empty if it is broken or very long."""
    try:
        return next((record for _, record in _records([(file.start, None)], file)), {})
    except InputError:
        return {}


def _records(blocks: Iterable[_Block], file: TextFile) -> Iterator[tuple[int, Any]]:
    number, pending, failed_at = 1, "", 0
    for block, found in chain(blocks, [("", None)]):
        if found and not pending.strip():
            number += pending.count("\n")
            yield from enumerate(found, number)
            number, pending, failed_at = number + len(found), "", 0
            continue
        text, at = pending + block, 0
        if block and len(text) < 2 * failed_at:  # Or a long object would be parsed over and over.
            pending = text
            continue
        while (start := _skip(text, at)) < len(text):
            number += text.count("\n", at, start)
            at = start
            try:
                record, end = _decode(text, start)
            except json.JSONDecodeError as error:
                if error.pos >= len(text.rstrip()) and len(text) - start <= MAX_LINE:
                    break  # The rest of it may be in the next block.
                problem = error.msg.removesuffix(" at").lower()
                found = quote(text[start:].partition("\n")[0])
                problem += f" at character {error.pos - start + 1}"
                raise file.error(number, f"the JSON in {found} is broken: {problem}") from None
            except (RecursionError, ValueError) as error:
                raise file.error(number, f"the JSON cannot be read: {error}") from None
            if not isinstance(record, dict):
                raise file.error(number, f"expected a JSON object, not {quote(text[start:end])}")
            yield number, record
            number += text.count("\n", start, end) if text.find("\n", start, end) >= 0 else 0
            at = end
        pending = text[at:]
        failed_at = len(pending)
    if _skip(pending, 0) < len(pending):
        raise file.error(number, "the JSON is cut short")


def _skip(text: str, at: int) -> int:
    return _BETWEEN.match(text, at).end()  # type: ignore[union-attr]


def _decode(text: str, start: int) -> tuple[object, int]:
    if text[start - 1] == "\n":  # Also at 0, since the text ends with one.
        end = text.index("\n", start)
        try:
            return orjson.loads(text[start:end]), end
        except orjson.JSONDecodeError:
            pass
    # Python's decoder is slower, but reads on past the line, and takes NaN and -Infinity.
    record, end = json.JSONDecoder().raw_decode(text, start)
    json.dumps(record, ensure_ascii=False).encode()  # Refuses half of a surrogate pair.
    return record, end


def find_key(record: Record, keys: Iterable[str]) -> str | None:
    return next(filter(record.__contains__, keys), None)


def holds_several(key: str, value: object, source: str | None) -> bool:
    """Whether this is a list of sentences, and not one sentence or the tokens of one."""
    if not isinstance(value, list):
        return False
    words = all(isinstance(item, str) and " " not in item for item in value)
    plural = key.endswith("s") and key not in ("hypothesis", "tokens")
    return plural or not (words and value) or (source is not None and " " not in source)


def as_text(value: object, what: str) -> str:
    """A string, or a list of tokens, as a sentence."""
    if isinstance(value, list) and all(isinstance(token, str) for token in value):
        value = " ".join(value)
    if not isinstance(value, str):
        raise InputError(f"expected a string for {what}, but found {quote(json.dumps(value))}")
    return as_sentence(value)


def format_record(record: Mapping[str, object]) -> str:
    options = orjson.OPT_APPEND_NEWLINE | orjson.OPT_SERIALIZE_NUMPY
    try:
        return orjson.dumps(record, option=options).decode()
    except orjson.JSONEncodeError as error:
        raise InputError(f"a value cannot be written as JSON: {error}") from None
