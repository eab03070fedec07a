"""The records have the fields of the makers' own libraries, less those that are not read."""

import json

import pytest

from rerank.errors import InputError
from rerank.nbest import read_nbest

SOURCES = ["one cat sleep on the mat", "two dog barks at the moon", "three bird sings in a tree"]
FIRST, LAST = "one cat sleeps on the mat", "three birds sing in a tree"
DRAFT = "one cats sleep on the mat"
FAILED = {"error": {"code": 429, "message": "slow down"}}


def response(text, whole=True):
    thought = {"type": "reasoning", "summary": [{"type": "summary_text", "text": DRAFT}]}
    message = {"type": "message", "content": [{"type": "output_text", "text": text}]}
    status = "completed" if whole else "incomplete"
    return {"object": "response", "status": status, "error": None, "output": [thought, message]}


def anthropic(text, whole=True):
    blocks = [{"type": "thinking", "thinking": DRAFT}, {"type": "text", "text": text}]
    return {"type": "message", "content": blocks, "stop_reason": "end_turn" if whole else "refusal"}


def gemini(text, whole=True, key="finishReason"):
    parts = [{"text": DRAFT, "thought": True}, {"text": text}]
    return {"candidates": [{"content": {"parts": parts}, key: "STOP" if whole else "MAX_TOKENS"}]}


def ollama(text, whole=True):
    message = {"role": "assistant", "content": text, "thinking": DRAFT}
    return {
        "model": "m",
        "message": message,
        "done": True,
        "done_reason": "stop" if whole else "length",
    }


def vllm(text, whole=True):
    output = {
        "text": text,
        "cumulative_logprob": -1.0,
        "finish_reason": "stop" if whole else "abort",
    }
    return {"request_id": "0", "prompt": "Fix it", "outputs": [output], "finished": True}


@pytest.fixture
def read(write):
    def run(*records):
        path = write("a.jsonl", "".join(json.dumps(record) + "\n" for record in records))
        lists = read_nbest(path, write("source.txt", "\n".join(SOURCES)))
        return [[hypothesis.text for hypothesis in nbest.hypotheses] for nbest in lists]

    return run


@pytest.mark.parametrize(
    "reply", [response, anthropic, gemini, lambda *a: gemini(*a, key="finish_reason"), ollama, vllm]
)
def test_a_reply_gives_its_answer_if_that_is_whole(read, reply):
    assert read(reply(FIRST), reply(SOURCES[1], False), reply(LAST)) == [[FIRST], [], [LAST]]
    assert read(FAILED, FAILED, reply(LAST)) == [[], [], [LAST]]


@pytest.mark.parametrize(
    ("done", "failed"),
    [
        (
            lambda n, text: {"custom_id": f"r{n}", "response": {"body": response(text)}},
            {"custom_id": "r1", "response": {"status_code": 400, "body": FAILED}, "error": None},
        ),
        (
            lambda n, t: {
                "custom_id": f"r{n}",
                "result": {"type": "succeeded", "message": anthropic(t)},
            },
            {"custom_id": "r1", "result": {"type": "expired"}},
        ),
        (lambda n, text: {"key": f"r{n}", "response": gemini(text)}, {"key": "r1"} | FAILED),
        (
            lambda n, text: {"key": f"r{n}", "response": gemini(text)},
            {"key": "r1", "response": {"promptFeedback": {"blockReason": "SAFETY"}}},
        ),
    ],
)
def test_a_batch_is_put_in_order_with_its_failures(read, done, failed):
    assert read(failed, done(2, LAST), done(0, FIRST)) == [[FIRST], [], [LAST]]


def test_ollamas_streams_are_joined(read):
    def stream(text):
        return [{"model": "m", "response": f"{word} ", "done": False} for word in text.split()]

    end = {"model": "m", "response": "", "done": True, "done_reason": "stop"}
    records = [*stream(FIRST), end, *stream("two dogs"), {"error": "crashed"}, *stream(LAST)]
    assert read(*records) == [[FIRST], [], []]


def test_a_record_of_no_known_shape_is_named(read):
    with pytest.raises(InputError, match="line 2: expected a reply"):
        read(anthropic(FIRST), {"custom_id": "r1", "reply": "x"}, anthropic(LAST))
