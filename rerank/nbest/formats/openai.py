"""OpenAI-style responses, one for each source, and the output of batch jobs."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, islice

from rerank.errors import InputError
from rerank.nbest.formats.json_lines import CUT_OFF
from rerank.nbest.listing import Listing, Reader, Text, finite
from rerank.nbest.lists import Hypothesis
from rerank.nbest.ordering import by_number
from rerank.text.files import Kind, Record, TextFile, first_record, quote, read_records

_NUMBERED = re.compile(r"(.*?)(\d{1,15})(\D*)")
_LEAST_LOG_PROBABILITY = -100  # The API writes -9999 for "very unlikely".


def _is_response(record: Record) -> bool:
    failed = record.keys() <= {"error", "id"} and "error" in record
    return failed or "choices" in record or ("custom_id" in record and "hypotheses" not in record)


@dataclass
class OpenAi(Reader):
    text = Text.CHAT

    @classmethod
    def recognises(cls, file: TextFile) -> bool:
        return file.kind is Kind.JSON and _is_response(first_record(file))

    def __post_init__(self) -> None:
        self.has_ids = "custom_id" in first_record(self.file)

    def read(self) -> Iterator[Listing]:
        """Each answer is still as the model wrote it, with its line breaks and comments."""
        records = read_records(self.file, _parse)
        if not (first := next(records, None)):
            return iter([])
        records = chain([first], records)
        if first[1][0] is None:
            return (
                found._replace(number=n, line=line) for n, (line, (_, found)) in enumerate(records)
            )
        known = dict(enumerate(self.sources.peek(100) if self.sources else []))
        return _from_zero(by_number(_by_custom_id(records, self.file)), known)


def _parse(record: Record) -> tuple[str | None, Listing]:
    name = None if record.get("custom_id") is None else str(record["custom_id"])
    try:
        body = (record["response"] or {}).get("body") or {} if "response" in record else record
        failed = body is not record or record.get("error")
        choices = body.get("choices") or [] if failed else body["choices"]
        answers = [_answer(choice) for choice in choices]
    except (AttributeError, KeyError, TypeError, OverflowError):
        raise InputError(
            'expected a response with "choices", or a batch result with "response"'
        ) from None
    usable = [answer for answer in answers if answer]
    return name, Listing(0, 0, usable, None, True, len(answers) - len(usable))


def _answer(choice: Record) -> Hypothesis | None:
    text = choice["message"].get("content") if "message" in choice else choice["text"]
    if isinstance(text, list):
        text = "".join(part.get("text") or "" for part in text)
    if choice.get("finish_reason") in CUT_OFF or not (text and text.strip()):
        return None
    logprobs = choice.get("logprobs") or {}
    values = logprobs.get("token_logprobs") or [t["logprob"] for t in logprobs.get("content") or []]
    total = sum(max(value, _LEAST_LOG_PROBABILITY) for value in values if value is not None)
    return Hypothesis(text, finite(float(total)) if values else None)


def _by_custom_id(
    records: Iterator[tuple[int, tuple[str | None, Listing]]], file: TextFile
) -> Iterator[Listing]:
    pattern = None
    for line, (name, listing) in records:
        parts = _NUMBERED.fullmatch(name or "")
        if not parts or (pattern := pattern or parts.group(1, 3)) != parts.group(1, 3):
            raise file.error(
                line,
                "expected custom_ids that differ only in the sentence's number, such as"
                f" 'request-7', but found {quote(name or '')}",
            )
        yield listing._replace(number=int(parts[2]), line=line)


def _from_zero(listings: Iterator[Listing], sources: dict[int, str]) -> Iterator[Listing]:
    """Ids may count from 0 or from 1, and the first request may have failed: the text decides."""
    from rapidfuzz import fuzz

    head = list(islice(listings, 20))

    def fit(base: int) -> float:
        pairs = ((sources.get(x.number - base, ""), h.text) for x in head for h in x.hypotheses[:1])
        return sum(fuzz.ratio(source, text[:20_000]) for source, text in pairs)

    base = 0 if head[0].number == 0 else max((1, 0), key=fit)
    for listing in chain(head, listings):
        yield listing._replace(number=listing.number - base)
