"""What every maker's reply comes down to."""

from typing import TypeAlias

from rerank.nbest.hypotheses import Hypothesis
from rerank.nbest.listing import finite
from rerank.text.files import Record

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
    """By the first reason that it gives. One that is not known here is left to cleaning."""
    for key in _REASON_KEYS:
        if reason := record.get(key):
            reason = reason.get("type") if isinstance(reason, dict) else reason
            return str(reason).casefold() in _UNFINISHED
    return False


def answer(text: str | None, ending: Record, score: float | None = None) -> Hypothesis | None:
    """The text stays as the model wrote it, with its line breaks and comments."""
    if is_unfinished(ending) or not (text and text.strip()):
        return None
    return Hypothesis(text, None if score is None else finite(float(score)))
