"""Reading replies, one for each source, or a batch job's results in any order."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain, islice

from rerank.errors import InputError
from rerank.nbest.formats.replies import anthropic, gemini, ollama, openai, vllm
from rerank.nbest.formats.replies.answer import Answers
from rerank.nbest.listing import Listing, Reader, Text
from rerank.nbest.ordering import by_number
from rerank.text.files import Kind, Record, TextFile, first_record, quote, read_records

_MAKERS = (openai.answers, anthropic.answers, gemini.answers, ollama.answers, vllm.answers)
_NUMBERED = re.compile(r"(.*?)(\d{1,15})(\D*)")
_OF_AN_ERROR = {"error", "id", "type", "request_id", "status"}


@dataclass
class Replies(Reader):
    """Each record is read by its own shape, since a failed one may not show whose it is."""

    text = Text.CHAT
    takes = ()

    @classmethod
    def recognises(cls, file: TextFile) -> bool:
        if file.kind is not Kind.JSON or "hypotheses" in (record := first_record(file)):
            return False
        with suppress(InputError):
            return bool(_answers(record))
        return "choices" in record or "custom_id" in record

    def __post_init__(self) -> None:
        self.has_ids = _name(first_record(self.file)) is not None

    def read(self) -> Iterator[Listing]:
        listings = self._listings()
        if not self.has_ids:
            return (found._replace(number=n) for n, (_, found) in enumerate(listings))
        known = dict(enumerate(self.sources.peek(100) if self.sources else []))
        return _from_zero(by_number(_by_name(listings, self.file)), known)

    def _listings(self) -> Iterator[tuple[str | None, Listing]]:
        for line, record in ollama.whole_replies(read_records(self.file, lambda record: record)):
            try:
                answers = _answers(record)
            except InputError as error:
                raise self.file.error(line, str(error)) from None
            usable = [answer for answer in answers if answer]
            sampled = self.options.sampled is not False or "outputs" not in record
            yield _name(record), Listing(0, line, usable, None, sampled, len(answers) - len(usable))


def _name(record: Record) -> str | None:
    """Of a request in a batch."""
    name = record.get("custom_id", record.get("key"))
    return None if name is None else str(name)


def _answers(record: Record) -> Answers:
    with suppress(AttributeError, KeyError, TypeError, ValueError, OverflowError):
        reply = _opened(record)
        for maker in _MAKERS:
            if answers := maker(reply):
                return answers
        if _has_failed(record, reply):
            return [None]
    raise InputError(
        "expected a reply or a batch result of OpenAI, Anthropic, Gemini, Ollama or vLLM, such as"
        ' one with "choices"'
    )


def _opened(record: Record) -> Record:
    """The reply that a batch's result holds."""
    if isinstance(result := record.get("result"), dict) and "custom_id" in record:
        return dict(result.get("message") or result)
    if isinstance(response := record.get("response"), dict):
        return dict(response.get("body") or response)
    return record


def _has_failed(record: Record, reply: Record) -> bool:
    if _name(record) is None:
        return "error" in record and record.keys() <= _OF_AN_ERROR
    ended = reply.get("type") in ("errored", "canceled", "expired")
    refused = record.get("error") or reply.get("error") or reply.get("status_code")
    return bool(
        ended or refused or not record.get("response", True) or reply.get("object") == "error"
    )


def _by_name(listings: Iterator[tuple[str | None, Listing]], file: TextFile) -> Iterator[Listing]:
    pattern = None
    for name, listing in listings:
        parts = _NUMBERED.fullmatch(name or "")
        if not parts or (pattern := pattern or parts.group(1, 3)) != parts.group(1, 3):
            raise file.error(
                listing.line,
                "expected custom_ids that differ only in the sentence's number, such as"
                f" 'request-7', but found {quote(name or '')}",
            )
        yield listing._replace(number=int(parts[2]), id=name)


def _from_zero(listings: Iterator[Listing], sources: dict[int, str]) -> Iterator[Listing]:
    """Ids may count from 0 or from 1, and the first request may have failed: the text decides."""
    from rapidfuzz import fuzz

    head = list(islice(listings, 20))

    def fit(base: int) -> float:
        pairs = ((sources.get(x.number - base, ""), h.text) for x in head for h in x.hypotheses[:1])
        return sum(fuzz.ratio(source, text[-20_000:]) for source, text in pairs)

    base = 0 if head[0].number == 0 else max((1, 0), key=fit)
    for listing in chain(head, listings):
        yield listing._replace(number=listing.number - base)
