"""A streamed reply was saved in pieces. This module joins them into the reply that they spell."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from rerank.text.files import Record

_CUT: Record = {"error": "the stream was cut"}


class _Stream(NamedTuple):
    """This is one provider's way of streaming."""

    has: Callable[[Record], bool]
    follows: Callable[[Sequence[Record], Record], bool]
    """Tell whether a piece belongs with those before it."""
    join: Callable[[Sequence[Record]], Record]


def is_ollama(reply: Record) -> bool:
    return "done" in reply and "model" in reply and ("response" in reply or "message" in reply)


def ollama_text(reply: Record) -> str:
    message = reply.get("message")
    text = reply.get("response") or (message.get("content") if isinstance(message, dict) else "")
    return text if isinstance(text, str) else ""


def _is_openai_chunk(record: Record) -> bool:
    choices = record.get("choices")
    is_delta = isinstance(choices, list) and any("delta" in choice for choice in choices)
    return is_delta or record.get("object") == "chat.completion.chunk" or _only_filters(record)


def _only_filters(record: Record) -> bool:
    """Tell whether this is the chunk with which Azure begins."""
    return record.get("choices") == [] and "prompt_filter_results" in record


def _follows_in_openai(pieces: Sequence[Record], record: Record) -> bool:
    choices = record.get("choices") or []
    if record.get("id") and pieces[-1].get("id") and record["id"] != pieces[-1]["id"]:
        return False
    if record.get("id") and pieces[-1].get("id") and not _starts(choices):
        return True
    ended = {c.get("index", 0) for p in pieces for c in p["choices"] if c.get("finish_reason")}
    return not any(c.get("index", 0) in ended and _delta(c) for c in choices)


def _starts(choices: Sequence[Record]) -> bool:
    return any(_delta(choice) or (choice.get("delta") or {}).get("role") for choice in choices)


def _delta(choice: Record) -> str:
    return str((choice.get("delta") or {}).get("content") or "")


def _join_openai(pieces: Sequence[Record]) -> Record:
    texts, reasons = defaultdict[int, str](str), dict[int, str]()
    for choice in (choice for piece in pieces for choice in piece.get("choices") or []):
        texts[choice.get("index", 0)] += _delta(choice)
        if choice.get("finish_reason"):
            reasons[choice.get("index", 0)] = choice["finish_reason"]
    choices = [
        {"text": text, "finish_reason": reasons.get(n, "error")} for n, text in texts.items()
    ]
    return {"choices": choices}


_ANTHROPIC = ("message_start", "message_delta", "message_stop", "content_block_", "ping")


def _join_anthropic(pieces: Sequence[Record]) -> Record:
    deltas = [piece.get("delta") or {} for piece in pieces]
    text = "".join(delta["text"] for delta in deltas if delta.get("type") == "text_delta")
    reason = next((delta["stop_reason"] for delta in deltas if delta.get("stop_reason")), "error")
    return {"type": "message", "content": [{"type": "text", "text": text}], "stop_reason": reason}


def _gemini_reason(piece: Record) -> object:
    return next((c.get("finishReason") for c in piece.get("candidates") or []), "blocked")


def _join_gemini(pieces: Sequence[Record]) -> Record:
    contents = (c.get("content") or {} for piece in pieces for c in piece["candidates"][:1])
    parts = [part for content in contents for part in content.get("parts") or []]
    reason = _gemini_reason(pieces[-1]) or "cut"
    return {"candidates": [{"content": {"parts": parts}, "finishReason": reason}]}


_STREAMS = [
    _Stream(
        is_ollama,
        lambda pieces, _: pieces[-1]["done"] is False,
        lambda pieces: pieces[-1] | {"response": "".join(map(ollama_text, pieces))},
    ),
    _Stream(_is_openai_chunk, _follows_in_openai, _join_openai),
    _Stream(
        lambda record: str(record.get("type")).startswith(_ANTHROPIC),
        lambda _, record: record["type"] != "message_start",
        _join_anthropic,
    ),
    _Stream(  # OpenAI's responses end with the whole reply.
        lambda record: str(record.get("type")).startswith("response."),
        lambda _, record: record["type"] != "response.created",
        lambda pieces: pieces[-1].get("response") or _CUT,
    ),
]
_GEMINI = _Stream(
    lambda record: bool(record.get("candidates")),
    lambda pieces, _: not _gemini_reason(pieces[-1]),
    _join_gemini,
)


def is_piece(record: Record) -> bool:
    return any(stream.has(record) for stream in _STREAMS)


def join_streams(
    records: Iterable[tuple[int, Record]], *, are_events: bool
) -> Iterator[tuple[int, Record]]:
    """Yield each whole reply at its first line. Gemini's pieces look whole, except as events."""
    streams = [*_STREAMS, _GEMINI] if are_events else _STREAMS
    first, current, pieces = 0, None, list[Record]()
    for line, record in records:
        stream = next((stream for stream in streams if stream.has(record)), None)
        if current and stream is current and current.follows(pieces, record):
            pieces.append(record)
            continue
        if current and stream is None and "error" in record and not _has_ended(current, pieces):
            current = None  # This error is how that stream ended.
        if current:
            yield first, current.join(pieces)
        first, current, pieces = line, stream, [record]
        if not stream:
            yield line, record
    if current:
        yield first, current.join(pieces)


def _has_ended(stream: _Stream, pieces: Sequence[Record]) -> bool:
    whole = stream.join(pieces)
    reasons = [choice["finish_reason"] for choice in whole.get("choices", [])]
    reasons += [whole.get("stop_reason"), whole.get("status"), _gemini_reason(whole)]
    is_open = whole is _CUT or whole.get("done") is False
    return not is_open and {"error", "cut", "in_progress"}.isdisjoint(map(str, reasons))
