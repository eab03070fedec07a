"""Ollama's replies, from /api/generate and /api/chat."""

from collections.abc import Iterable, Iterator

from rerank.nbest.formats.replies.answer import Answers, answer
from rerank.text.files import Record


def is_ollama(reply: Record) -> bool:
    return "done" in reply and "model" in reply and ("response" in reply or "message" in reply)


def answers(reply: Record) -> Answers | None:
    if not is_ollama(reply):
        return None
    return [answer(_text(reply), reply) if reply["done"] is not False else None]


def whole_replies(records: Iterable[tuple[int, Record]]) -> Iterator[tuple[int, Record]]:
    """Ollama streams by default. The pieces of each reply become one, at its first line."""
    pieces: list[str] = []
    first = 0
    for line, record in records:
        first = first if pieces else line
        if not is_ollama(record):
            yield first, record  # An error ends a stream too.
        elif record["done"] is False:
            pieces.append(_text(record))
            continue
        else:
            yield first, record | {"response": "".join([*pieces, _text(record)])}
        pieces = []
    if pieces:
        yield first, {"error": "the stream was cut"}


def _text(reply: Record) -> str:
    message = reply.get("message")
    text = reply.get("response") or (message.get("content") if isinstance(message, dict) else "")
    return text if isinstance(text, str) else ""
