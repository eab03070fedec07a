"""Anthropic's messages."""

from rerank.nbest.formats.replies.answer import Answers, answer
from rerank.text.files import Record


def answers(reply: Record) -> Answers | None:
    if reply.get("type") != "message" or not isinstance(reply.get("content"), list):
        return None
    blocks = (block["text"] for block in reply["content"] if block["type"] == "text")
    is_whole = reply.get("stop_reason") in (None, "end_turn", "stop_sequence")
    return [answer("".join(blocks), {}) if is_whole else None]
