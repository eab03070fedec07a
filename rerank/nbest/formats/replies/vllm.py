"""The `RequestOutput` of vLLM's offline interface, saved as JSON."""

from rerank.nbest.formats.replies.answer import Answers, answer
from rerank.text.files import Record, field_names


def answers(reply: Record) -> Answers | None:
    """A record that someone has added its source to is left to the reader of home-made JSON."""
    if not {"request_id", "outputs"} <= reply.keys() or not reply.keys().isdisjoint(
        field_names.SOURCE
    ):
        return None
    if not all(isinstance(own, dict) for own in reply["outputs"]):
        return None
    if reply.get("finished") is False:
        return [None]
    return [
        answer(own["text"], own, own.get("cumulative_logprob")) for own in reply["outputs"]
    ] or [None]
