"""Gemini's responses, with the names of its REST interface or those of its Python library."""

from rerank.nbest.formats.replies.answer import Answers, answer
from rerank.text.files import Record

_OF_A_REPLY = {
    *("promptFeedback", "usageMetadata", "modelVersion"),
    *("prompt_feedback", "usage_metadata", "model_version"),
}


def answers(reply: Record) -> Answers | None:
    found = reply.get("candidates")
    if not found:  # The prompt was blocked.
        return [None] if not _OF_A_REPLY.isdisjoint(reply) and "content" not in reply else None
    first = found[0] if isinstance(found, list) else None
    if not isinstance(first, dict) or "text" in first:
        return None
    ended = "finishReason" in first or str(first.get("finish_reason")).isupper()
    if not (isinstance(first.get("content"), dict) or (ended and not first.get("content"))):
        return None
    return [answer(_text(own), {}) if _is_whole(own) else None for own in found]


def _is_whole(candidate: Record) -> bool:
    reason = candidate.get("finishReason") or candidate.get("finish_reason")
    return reason in (None, "STOP", "FinishReason.STOP", 1)


def _text(candidate: Record) -> str:
    parts = (candidate.get("content") or {}).get("parts") or []
    return "".join(part.get("text") or "" for part in parts if not part.get("thought"))
