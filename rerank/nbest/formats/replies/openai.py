"""OpenAI's chat completions, completions and responses, which most other servers copy."""

from rerank.nbest.formats.replies.answer import Answers, answer
from rerank.nbest.hypotheses import Hypothesis
from rerank.text.files import Record

_LEAST_LOG_PROBABILITY = -100  # The API writes -9999 for "very unlikely".


def answers(reply: Record) -> Answers | None:
    if "choices" in reply:
        return [_choice(choice) for choice in reply["choices"] or []] or [None]
    if reply.get("object") != "response":
        return None
    messages = [
        item
        for item in reply.get("output") or []
        if item["type"] == "message" and item.get("phase") != "commentary"
    ]
    if any(own.get("status") not in (None, "completed") for own in (reply, *messages)):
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
    values = logprobs.get("token_logprobs") or [t["logprob"] for t in logprobs.get("content") or []]
    total = sum(max(value, _LEAST_LOG_PROBABILITY) for value in values if value is not None)
    return answer(text, choice, total if values else None)
