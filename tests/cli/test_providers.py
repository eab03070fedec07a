"""Chat providers' documented errors and limits, acted out by a server on loopback."""

import json
import threading
import time
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import quote, urlsplit

import pytest

from rerank.errors import RerankError
from rerank.generate.keys import Keys

SOURCES = "She have a cat .\nHe have a knife .\nIt have a tail .\n"
CORRECTED = SOURCES.replace("have", "has")
KEY = "made-up/key+0123456789"


def completion(text, reason="stop", **more):
    choice = {"message": {"content": text}, "finish_reason": reason, **more}
    return 200, {"choices": [choice], "usage": {"prompt_tokens": 30, "completion_tokens": 5}}


def error(status, message, **more):
    return status, {"error": {"code": status, "message": message, **more}}


class Provider(BaseHTTPRequestHandler):
    """It corrects "have", unless the server's `act` gives another reply."""

    def do_POST(self):
        body = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        self.text = body["messages"][0]["content"].rpartition("\n")[2]
        self.server.bodies.append(body)
        self.server.keys.append(self.headers["Authorization"])
        status, reply = self.server.act(self, body) or completion(self.text.replace("have", "has"))
        with suppress(OSError):
            self.send_response(status)
            self.end_headers()
            self.wfile.write((reply if isinstance(reply, str) else json.dumps(reply)).encode())

    def log_message(self, *_):
        pass


@pytest.fixture
def server(monkeypatch, tmp_path):
    monkeypatch.setenv("RERANK_CACHE", str(tmp_path))
    monkeypatch.delenv("RERANK_API_KEY", raising=False)
    monkeypatch.setattr("rerank.generate.endpoint._FIRST_WAIT", 0.01)
    with ThreadingHTTPServer(("127.0.0.1", 0), Provider) as provider:
        provider.bodies, provider.keys, provider.act = [], [], lambda *_: None
        threading.Thread(target=provider.serve_forever, args=(0.01,), daemon=True).start()
        yield provider
        provider.shutdown()


@pytest.fixture
def ask(rerank, server):
    def run(*options, query="", text=SOURCES):
        address = f"http://127.0.0.1:{server.server_port}/v1{query}"
        chat = ["--generator", "chat:m", "--base-url", address, "--k", 1, "--jobs", 1]
        return rerank("correct", *chat, *options, stdin=text)

    return run


def at_first(reply):
    replies = iter([reply])
    return lambda *_: next(replies, None)


def test_a_run_says_what_it_used_and_leaves_no_text_behind(ask, server, tmp_path):
    result = ask()
    assert result.out == CORRECTED
    assert "3 requests, with 90 tokens of prompts and 15 of answers" in result.err
    assert b"knife" not in (tmp_path / "answers.sqlite").read_bytes()
    assert (ask().out, len(server.bodies)) == (CORRECTED, 6)


def test_a_cache_is_for_those_who_ask_and_for_one_address(ask, server):
    queries = ["?deployment=a", "?deployment=a&key=new", "?deployment=b"]
    counts = [ask("--cache", query=query) and len(server.bodies) for query in queries]
    assert (counts, ask(query=queries[0]).out, len(server.bodies)) == ([3, 3, 6], CORRECTED, 9)


@pytest.mark.parametrize(
    "failure",
    [
        completion("", "error", error={"code": 502, "message": "Provider disconnected"}),
        completion("She", "error"),
        (200, error(503, "No provider")[1]),
    ],
)
def test_a_failure_inside_a_reply_of_200_is_tried_again(ask, server, failure):
    server.act = at_first(failure)
    assert (ask().out, len(server.bodies)) == (CORRECTED, 4)


def test_a_run_with_no_answer_fails_and_saves_nothing(ask, server):
    server.act = lambda *_: completion("", "length")
    assert ask("--cache")[:2] == (1, "")
    server.act = lambda *_: None
    assert ask("--cache").out == CORRECTED


@pytest.mark.parametrize(
    "refusal",
    [error(403, "flagged"), error(400, "content_filter"), (200, error(400, "rejected")[1])],
)
def test_one_flagged_sentence_stays(ask, server, refusal):
    server.act = lambda request, _: refusal if "knife" in request.text else None
    result = ask("--max-tokens", 50)
    assert (result.out, len(server.bodies)) == (CORRECTED.replace("has a kn", "have a kn"), 3)
    assert {body["max_tokens"] for body in server.bodies} == {50}


def test_a_model_that_reasons_gets_the_limit_under_its_newer_name(ask, server):
    message = "'max_tokens' is not supported with this model. Use 'max_completion_tokens' instead."
    server.act = lambda _, body: error(400, message) if "max_tokens" in body else None
    assert ask("--max-tokens", 200).out == CORRECTED
    assert [body.get("max_completion_tokens") for body in server.bodies] == [None, 200, 200, 200]


def test_our_own_limit_is_dropped_only_for_the_sentence_that_it_does_not_fit(ask, server):
    def act(request, body):
        return error(400, "too long") if "knife" in request.text and "max_tokens" in body else None

    server.act = act
    assert ask().out == CORRECTED
    assert ["max_tokens" in body for body in server.bodies] == [True, True, False, True]


def test_a_wait_in_the_body_is_kept(ask, server):
    server.act = at_first((429, [error(429, "quota", details=[{"retryDelay": "0.2s"}])[1]]))
    started = time.monotonic()
    assert ask().out == CORRECTED
    assert time.monotonic() - started > 1.2


def test_with_no_wait_named_the_tries_outlast_a_minute(server, monkeypatch):
    from rerank.generate.endpoint import Endpoint

    class Clock(list):
        wait = list.append

    monkeypatch.setattr("rerank.generate.endpoint._FIRST_WAIT", 0.5)
    server.act, waits = lambda *_: error(429, "slow down"), Clock()
    endpoint = Endpoint(f"http://127.0.0.1:{server.server_port}", 5)
    with pytest.raises(RerankError, match="slow down"):
        endpoint.post({"messages": [{"content": "a"}]}, waits)
    assert sum(waits) > 60


def test_a_spent_quota_is_not_waited_for(ask, server):
    server.act = lambda *_: error(429, "quota", type="insufficient_quota")
    assert (ask(text="It have a tail .\n").status, len(server.bodies)) == (1, 1)


def test_the_deadline_covers_slow_headers(ask, server):
    def drip(request, _):
        with suppress(OSError):
            request.wfile.write(b"HTTP/1.0 200 OK\r\n")
            for _ in range(100):
                request.wfile.write(b"X-Wait: 1\r\n")
                time.sleep(0.1)

    server.act = lambda *arguments: drip(*arguments) if len(server.bodies) == 1 else None
    result = ask("--timeout", 1)
    assert (result.out, "no whole reply came in 1 s" in result.err) == (CORRECTED, True)


def test_a_server_cannot_drive_the_terminal(ask, server):
    codes = "\x1b[2J\x1b]0;title\x07\x9b"
    server.act = at_first((403, f"{codes} denied"))
    assert not {*ask().err} & {"\x1b", "\x07", "\x9b"}
    server.act = lambda request, _: completion(codes + request.text.replace("have", "has"))
    assert ask("--no-clean").out == CORRECTED


@pytest.mark.parametrize(
    "spelling",
    [KEY, KEY.replace("/", "\\/"), quote(KEY, safe=""), KEY[:-4], KEY.replace("/", "\\u002F")],
)
@pytest.mark.parametrize("in_query", [False, True])
def test_a_key_is_hidden_in_any_spelling(ask, server, monkeypatch, spelling, in_query):
    monkeypatch.setenv("RERANK_API_KEY", "" if in_query else KEY)
    server.act = lambda *_: (401, f"bad key {spelling} here")
    assert "bad key [key] here" in ask(query=f"?key={quote(KEY)}" * in_query).err


def test_openais_key_is_not_sent_to_another_server(ask, server, monkeypatch):
    monkeypatch.setenv("OPENAI_API_KEY", KEY)
    assert (ask().out, {*server.keys}) == (CORRECTED, {None})


def test_which_addresses_get_a_key(monkeypatch):
    """No request is made."""
    monkeypatch.delenv("RERANK_API_KEY", raising=False)
    monkeypatch.setenv("OPENAI_API_KEY", KEY)
    hosts = ["https://api.openai.com", "http://api.openai.com", "https://api.openai.com.example"]
    assert [Keys(urlsplit(host)).bearer for host in hosts] == [KEY, "", ""]
    monkeypatch.setenv("RERANK_API_KEY", "other")
    assert Keys(urlsplit("https://chat.example")).bearer == "other"
    with pytest.raises(RerankError, match="unencrypted"):
        Keys(urlsplit("http://chat.example"))
