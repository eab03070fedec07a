"""Reading chat servers' replies: one for each source, or a batch job's results in any order."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain, islice
from typing import TypeAlias

from rerank.errors import InputError
from rerank.nbest.formats.streams import is_ollama, is_piece, join_streams, ollama_text
from rerank.nbest.hypotheses import Hypothesis
from rerank.nbest.listing import Listing, Reader, Text, finite
from rerank.nbest.ordering import by_number
from rerank.text.corpora.pairing import id_key
from rerank.text.corpora.sources import Sources
from rerank.text.files import Kind, Record, TextFile, field_names, first_record, quote, read_records
from rerank.text.files.kinds import EVENTS

Answers: TypeAlias = list[Hypothesis | None]
"""None stands for one that failed or is not whole."""

_REASON_KEYS = ("finish_reason", "finishReason", "stop_reason", "done_reason")
_UNFINISHED = {
    *("length", "max_tokens", "max_length", "max_output_tokens", "model_length", "token_limit"),
    *("model_context_window_exceeded", "repetition", "abort", "aborted", "error", "timeout"),
    *("cancelled", "canceled", "content_filter", "refusal", "pause_turn", "tool_use", "tool_calls"),
    *("function_call", "safety", "recitation", "insufficient_system_resource", "load", "unload"),
}


def is_unfinished(record: Record) -> bool:
    """Judge by the record's first reason for stopping. An unknown reason is left to cleaning."""
    for key in _REASON_KEYS:
        if reason := record.get(key):
            reason = reason.get("type") if isinstance(reason, dict) else reason
            return str(reason).casefold() in _UNFINISHED
    return False


def answer(text: str | None, ending: Record, score: float | None = None) -> Hypothesis | None:
    """Make a hypothesis of the text as the model wrote it, with its line breaks and comments."""
    if is_unfinished(ending) or not (text and text.strip()):
        return None
    return Hypothesis(text, None if score is None else finite(float(score)))


_LEAST_LOG_PROBABILITY = -100  # The API writes -9999 for "very unlikely".


def openai_answers(reply: Record) -> Answers | None:
    """Read OpenAI's completions and responses, which most servers copy."""
    if "choices" in reply:
        return [*map(_choice, reply["choices"] or [])] or [None]
    if reply.get("object") != "response":
        return None
    messages = [
        item
        for item in reply.get("output") or []
        if item["type"] == "message" and item.get("phase") != "commentary"
    ]
    if any(record.get("status") not in (None, "completed") for record in (reply, *messages)):
        return [None]
    parts = (part for message in messages[-1:] for part in message["content"])
    return [answer("".join(part["text"] for part in parts if part["type"] == "output_text"), {})]


def _choice(choice: Record) -> Hypothesis | None:
    text = choice["message"].get("content") if "message" in choice else choice["text"]
    if isinstance(text, list):
        text = "".join(
            part.get("text") or "" for part in text if part.get("type", "text") == "text"
        )
    logprobs = choice.get("logprobs") or {}
    values = logprobs.get("token_logprobs")
    values = values or [token["logprob"] for token in logprobs.get("content") or []]
    total = sum(max(value, _LEAST_LOG_PROBABILITY) for value in values if value is not None)
    return answer(text, choice, total if values else None)


def anthropic_answers(reply: Record) -> Answers | None:
    """Read Anthropic's messages."""
    if reply.get("type") != "message" or not isinstance(reply.get("content"), list):
        return None
    blocks = (block["text"] for block in reply["content"] if block["type"] == "text")
    is_whole = reply.get("stop_reason") in (None, "end_turn", "stop_sequence")
    return [answer("".join(blocks), {}) if is_whole else None]


_GEMINI_KEYS = {
    *("promptFeedback", "usageMetadata", "modelVersion"),
    *("prompt_feedback", "usage_metadata", "model_version"),
}


def gemini_answers(reply: Record) -> Answers | None:
    """Read Gemini's responses, with the names of its REST interface or of its Python library."""
    candidates = reply.get("candidates")
    if not candidates:  # The prompt was blocked.
        return [None] if not _GEMINI_KEYS.isdisjoint(reply) and "content" not in reply else None
    first = candidates[0] if isinstance(candidates, list) else None
    if not isinstance(first, dict) or "text" in first:
        return None
    ended = "finishReason" in first or str(first.get("finish_reason")).isupper()
    if not (isinstance(first.get("content"), dict) or (ended and not first.get("content"))):
        return None
    return [*map(_gemini_answer, candidates)]


def _gemini_answer(candidate: Record) -> Hypothesis | None:
    reason = candidate.get("finishReason") or candidate.get("finish_reason")
    if reason not in (None, "STOP", "FinishReason.STOP", 1):
        return None
    parts = (candidate.get("content") or {}).get("parts") or []
    return answer("".join(part.get("text") or "" for part in parts if not part.get("thought")), {})


def ollama_answers(reply: Record) -> Answers | None:
    """Read Ollama's replies, from /api/generate and /api/chat."""
    if not is_ollama(reply):
        return None
    return [answer(ollama_text(reply), reply) if reply["done"] is not False else None]


def vllm_answers(reply: Record) -> Answers | None:
    """Read the `RequestOutput` of vLLM's offline interface, saved as JSON.

    A record that someone has added its source to is left to the reader of home-made JSON.
    """
    has_source = not reply.keys().isdisjoint(field_names.SOURCE)
    if has_source or not {"request_id", "outputs"} <= reply.keys():
        return None
    if not all(isinstance(output, dict) for output in reply["outputs"]):
        return None
    if reply.get("finished") is False:
        return [None]
    return [
        answer(output["text"], output, output.get("cumulative_logprob"))
        for output in reply["outputs"]
    ] or [None]


_PARSERS = (openai_answers, anthropic_answers, gemini_answers, ollama_answers, vllm_answers)
_NUMBERED = re.compile(r"(.*?)(\d{1,15})(\D*)")
_ERROR_KEYS = {"error", "id", "type", "request_id", "status", "response", "metadata"}


@dataclass
class Replies(Reader):
    """Each record is read by its own shape, since a failed one may not show whose it is."""

    text = Text.CHAT
    takes = ()

    @classmethod
    def recognises(cls, file: TextFile) -> bool:
        if file.kind is not Kind.JSON or "hypotheses" in (record := first_record(file)):
            return False
        with suppress(InputError, TypeError):
            return is_piece(record) or bool(_answers(record))
        return "choices" in record or "custom_id" in record

    def __post_init__(self) -> None:
        self.has_ids = self.may_skip = _request_name(first_record(self.file)) is not None

    def read(self) -> Iterator[Listing]:
        listings = self._listings()
        if not self.has_ids:
            return listings
        if self.sources and self.sources.has_ids:
            held = list(listings)
            if named := _with_ids_of(self.sources, held):
                self.has_ids = False
                return iter(named)
            listings = iter(held)
        known = dict(enumerate(self.sources.peek(100) if self.sources else []))
        return _from_zero(by_number(_number_by_name(listings, self.file)), known)

    def _replies(self) -> Iterator[tuple[int, Record]]:
        are_events = bool(EVENTS.match(self.file.start.lstrip()))
        try:
            yield from join_streams(read_records(self.file, dict), are_events=are_events)
        except (AttributeError, KeyError, TypeError):
            raise InputError(f"{self.file.name}: a piece of a streamed reply is broken") from None

    def _listings(self) -> Iterator[Listing]:
        for number, (line, record) in enumerate(self._replies()):
            try:
                answers = _answers(record)
            except InputError as error:
                raise self.file.error(line, str(error)) from None
            usable = [answer for answer in answers if answer]
            unusable = len(answers) - len(usable)
            yield Listing(number, line, usable, None, True, unusable, _request_name(record))


def _with_ids_of(sources: Sources, listings: list[Listing]) -> list[Listing] | None:
    """Return the listings under the sources' ids, or None if the requests only count them."""
    known = {id_key(id) for _, id in sources.peek_entries(sources.count_lines()[1])}
    names = [_NUMBERED.fullmatch(str(listing.id)) for listing in listings]
    numbers = [int(parts[2]) for parts in names if parts]
    are_numbered = len(numbers) == len(listings)
    if {id_key(listing.id) for listing in listings} <= known or not are_numbered:
        return listings
    if {*numbers} <= known and max(numbers) > len(known):
        return [listing._replace(id=n) for listing, n in zip(listings, numbers, strict=True)]
    return None


def _request_name(record: Record) -> str | None:
    """Return the name of the request in a batch, if the record has one."""
    name = record.get("custom_id", record.get("key"))
    return None if name is None else str(name)


def _answers(record: Record) -> Answers:
    with suppress(AttributeError, KeyError, TypeError, ValueError, OverflowError):
        reply = _inner_reply(record)
        for parse in _PARSERS:
            if answers := parse(reply):
                return answers
        if _has_failed(record, reply):
            return [None]
    raise InputError(
        "expected a reply or a batch result of OpenAI, Anthropic, Gemini, Ollama or vLLM, such as"
        ' one with "choices"'
    )


def _inner_reply(record: Record) -> Record:
    """Return the reply that a batch's result holds."""
    if isinstance(result := record.get("result"), dict) and "custom_id" in record:
        return dict(result.get("message") or result)
    if isinstance(response := record.get("response"), dict):
        return dict(response.get("body") or response)
    return record


def _has_failed(record: Record, reply: Record) -> bool:
    if _request_name(record) is None:
        return "error" in record and not record.get("response") and record.keys() <= _ERROR_KEYS
    ended = reply.get("type") in ("errored", "canceled", "expired")
    refused = record.get("error") or reply.get("error") or reply.get("status_code")
    return bool(
        ended or refused or not record.get("response", True) or reply.get("object") == "error"
    )


def _number_by_name(listings: Iterator[Listing], file: TextFile) -> Iterator[Listing]:
    pattern = None
    for listing in listings:
        parts = _NUMBERED.fullmatch(str(listing.id or ""))
        pattern = pattern or (parts and parts.group(1, 3))
        if not parts or parts.group(1, 3) != pattern:
            raise file.error(
                listing.line,
                "expected custom_ids that differ only in the sentence's number, such as"
                f" 'request-7', but found {quote(str(listing.id or ''))}",
            )
        yield listing._replace(number=int(parts[2]))


def _from_zero(listings: Iterator[Listing], sources: dict[int, str]) -> Iterator[Listing]:
    """Renumber from 0. Ids may start at 1, and the first request may fail, so the text decides."""
    from rapidfuzz import fuzz

    head = list(islice(listings, 20))

    def fit(base: int) -> float:
        return sum(
            fuzz.ratio(sources.get(listing.number - base, ""), listing.hypotheses[0].text[-20_000:])
            for listing in head
            if listing.hypotheses
        )

    base = 0 if head[0].number == 0 else max((1, 0), key=fit)
    for listing in chain(head, listings):
        yield listing._replace(number=listing.number - base)
