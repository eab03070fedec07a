import json
import logging
import socket
import subprocess
import sys
import threading
import time
from contextlib import suppress
from email.utils import formatdate
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from rerank import Corrector
from rerank.batching import LISTS_A_BATCH
from rerank.errors import RerankError
from rerank.generate.chat import _MAX_REFUSALS
from rerank.generate.endpoint import Endpoint

KEY = "made-up-key-1234"
SMOL = "HuggingFaceTB/SmolLM2-135M-Instruct"


class Handler(BaseHTTPRequestHandler):
    """Corrects "go" and chats, after it has acted out the server's `faults` in order."""

    def do_POST(self):
        server, body = self.server, json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        with server.lock:
            server.seen.append((time.monotonic(), body, self.headers["Authorization"]))
            fault = server.faults.pop(0) if server.faults else None
            server.targets.append(self.path)
            server.busy += 1
            server.busiest = max(server.busiest, server.busy)
        time.sleep(1.5 if fault == "hang" else 0.02)
        with server.lock:
            server.busy -= 1
        text = body["messages"][0]["content"].rpartition("\n")[2].replace(" go ", " goes ")
        choice = {"message": {"content": server.answer(text)}, "finish_reason": "stop"}
        content = json.dumps({"choices": [choice] * min(body.get("n", 1), server.most)})
        status = 400 if server.refuses & body.keys() or "forbidden" in text else 200
        if isinstance(fault, int):
            status, content = fault, f"bad key {KEY}"
        if fault != "hang":
            self.send_response(status)
            self.send_header("Content-Length", len(content.encode()))
            self.send_header(
                *{429: ("Retry-After", server.retry_after), 302: ("Location", "/other")}.get(
                    status, "AB"
                )
            )
            self.end_headers()
            if fault == "drip":
                with suppress(ConnectionError):
                    for character in content:
                        self.wfile.write(character.encode())
                        time.sleep(0.05)
            else:
                self.wfile.write(content.encode()[: 20 if fault == "cut" else server.cut_at])

    def log_message(self, *_):
        pass


@pytest.fixture
def server(monkeypatch, tmp_path):
    monkeypatch.setenv("RERANK_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("RERANK_API_KEY", KEY)
    monkeypatch.setattr("rerank.generate.endpoint._FIRST_WAIT", 0.01)
    own = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    own.lock, own.seen, own.faults, own.refuses = threading.Lock(), [], [], set()
    own.busy, own.busiest, own.most = 0, 0, 99
    own.targets, own.retry_after, own.cut_at = [], 1, None
    own.answer = "Sure! Here it is:\n\n**{}**".format
    own.url = f"http://127.0.0.1:{own.server_port}/v1"
    own.options = ["--generator", "chat:mock", "--base-url", own.url]
    threading.Thread(target=own.serve_forever, args=(0.01,), daemon=True).start()
    yield own
    own.shutdown()
    own.server_close()


def texts(result):
    assert result.status == 0, result.err
    return [[h["text"] for h in json.loads(line)["hypotheses"]] for line in result.out.splitlines()]


def test_samples_come_clean_in_order_and_a_few_at_once(rerank, server):
    sources = "".join(f"He go to room {n} .\n" for n in range(30)) + "\n"
    result = rerank("nbest", *server.options, "--k", 3, "--jobs", 3, stdin=sources)
    assert texts(result) == [[f"He goes to room {n} ."] * 3 for n in range(30)] + [[]]
    assert '"sampled":true' in result.out
    assert (len(server.seen), 1 < server.busiest <= 3) == (30, True)


def test_the_model_reads_the_text_as_it_was_written(rerank, server, write):
    text, prompt = (
        "He go  home\u2014\u201cnow\u201d.",
        write("prompt.txt", "Mend {this}:\n{source}\n"),
    )
    result = rerank("correct", *server.options, "--prompt", prompt, "--k", 2, stdin=text + "\n")
    assert result.out == text.replace("go", "goes") + "\n"
    assert server.seen[0][1]["messages"][0]["content"] == "Mend {this}:\n" + text
    found = Corrector().nbest("We go on.", 2, generator="chat:mock", base_url=server.url)
    assert [hypothesis.text for hypothesis in found.hypotheses] == ["We goes on."] * 2


@pytest.mark.parametrize("refused", [set(), {"n"}, {"max_tokens"}, {"n", "max_tokens"}])
def test_a_server_may_ignore_n_or_refuse_a_field(rerank, server, refused):
    server.most, server.refuses = 1, refused
    assert texts(rerank("nbest", *server.options, "--k", 3, stdin="I go on\n")) == [
        ["I goes on"] * 3
    ]


@pytest.mark.parametrize("fault", [429, 503, "hang", "cut", "drip"])
def test_a_passing_fault_is_waited_out(rerank, server, fault):
    server.faults = [fault]
    result = rerank("nbest", *server.options, "--k", 1, "--timeout", 1, stdin="I go on\n")
    assert (texts(result), len(server.seen)) == ([["I goes on"]], 2)
    assert fault != 429 or server.seen[1][0] - server.seen[0][0] >= 1


def test_nothing_is_paid_for_twice_and_the_key_is_never_shown(rerank, server, tmp_path):
    sources, options = "I go on\nI go on\nWe go in\n", [*server.options, "--jobs", 1, "--k"]
    server.faults = [None, 401]
    failed = rerank("nbest", *options, 2, stdin=sources)
    assert (failed.status, "status 401: bad key [key]" in failed.err) == (1, True)
    assert len(texts(rerank("nbest", *options, 2, "--cache", stdin=sources))) == 3
    assert len(texts(rerank("nbest", *options, 3, "--cache", stdin=sources))[0]) == 3
    assert [body.get("n", 1) for _, body, _ in server.seen] == [2, 2, 2, 1, 1]
    assert {header for _, _, header in server.seen} == {f"Bearer {KEY}"}
    assert KEY.encode() not in (tmp_path / "cache/answers.sqlite").read_bytes()


def test_one_refused_sentence_stays_and_the_run_goes_on(rerank, server):
    result = rerank("nbest", *server.options, "--k", 1, stdin="a forbidden one\nI go on\n")
    assert (texts(result), "stays as it is" in result.err) == ([[], ["I goes on"]], True)


def test_cleaning_learns_from_the_first_batch_and_counts_over_all(rerank, server):
    """The last batch is too short to show that the opening is a habit."""
    server.answer = "Verily and forsooth {}".format
    sources = [f"They go to room {n} before the long lesson starts ." for n in range(202)]
    result = rerank("nbest", *server.options, "--k", 1, "--jobs", 8, stdin="\n".join(sources))
    assert texts(result) == [[source.replace(" go ", " goes ")] for source in sources]
    [summary] = [line for line in result.err.splitlines() if "around an answer" in line]
    assert "202 of 202 sentences" in summary


def test_unrelated_answers_are_counted_over_all_batches(rerank, server):
    apology = "I'm sorry, but I cannot help with that request."
    server.answer = lambda text: apology if "secret" in text else text
    sources = [f"He go to {'secret ' * (n in (7, 205))}room {n} ." for n in range(210)]
    result = rerank("nbest", *server.options, "--k", 1, "--jobs", 8, stdin="\n".join(sources))
    assert [n for n, answers in enumerate(texts(result)) if not answers] == [7, 205]
    [summary] = [line for line in result.err.splitlines() if "refusals" in line]
    assert "2 of 210 sentences" in summary
    assert "the first is sentence 8" in summary


@pytest.mark.parametrize("stops", [False, True])
def test_refusals_in_a_row_are_counted_across_batches(rerank, server, stops):
    first = LISTS_A_BATCH - _MAX_REFUSALS // 2
    refused = range(first, first + _MAX_REFUSALS - (not stops))
    sources = [f"a {'forbidden' if n in refused else 'plain'} room {n}" for n in range(230)]
    result = rerank("nbest", *server.options, "--k", 1, "--jobs", 8, stdin="\n".join(sources))
    assert (result.status, "error:" in result.err) == (int(stops), stops)
    assert result.err.count("stays as it is") == _MAX_REFUSALS - 1


def test_a_last_batch_that_is_all_refused_does_not_fail_the_run(rerank, server):
    sources = [*(f"room {n}" for n in range(LISTS_A_BATCH)), "a forbidden one"]
    result = rerank("nbest", *server.options, "--k", 1, "--jobs", 8, stdin="\n".join(sources))
    assert texts(result) == [*([source] for source in sources[:-1]), []]


@pytest.mark.parametrize(
    ("faults", "message", "requests"), [([302], "not followed", 1), ([500] * 9, "6 times", 6)]
)
def test_a_lasting_fault_is_one_error(rerank, server, faults, message, requests):
    server.faults = faults
    result = rerank("-q", "nbest", *server.options, stdin="I go on\n")
    assert (result.status, result.out, len(server.seen)) == (1, "", requests)
    assert message in result.err


def post(url):
    body = {"messages": [{"content": "I go on"}]}
    return Endpoint(url, 5).post(body, threading.Event())


@pytest.mark.parametrize(
    "retry_after", [7200, formatdate(time.time() + 7200, usegmt=True)], ids="ND"
)
def test_too_long_a_wait_is_an_error(server, retry_after):
    server.faults, server.retry_after = [429], retry_after
    with pytest.raises(RerankError, match=r"a wait of \d{4} seconds"):
        post(server.url)


def test_other_requests_wait_too_and_stopping_ends_the_wait(server):
    server.faults, server.retry_after = [429], 600
    endpoint = Endpoint(server.url, 5)
    for _ in range(2):
        stopped = threading.Event()
        threading.Timer(1, stopped.set).start()
        with pytest.raises(RerankError, match="stopped"):
            endpoint.post({"messages": [{"content": "I go on"}]}, stopped)
    assert len(server.seen) == 1


def test_a_reply_has_a_size_limit(server, monkeypatch):
    monkeypatch.setattr("rerank.generate.endpoint._MAX_REPLY_BYTES", 50)
    with pytest.raises(RerankError, match="the reply did not end, 6 times"):
        post(server.url)


def test_an_error_that_is_cut_short_keeps_its_status_and_shows_no_part_of_the_key(server):
    server.faults, server.cut_at = [401], -2
    with pytest.raises(RerankError, match="status 401: Unauthorized; put the key"):
        post(server.url)


def test_a_key_in_the_query_is_sent_but_never_logged(server, caplog):
    caplog.set_level(logging.DEBUG)
    caplog.set_level(logging.DEBUG, "rerank")
    server.faults = [503]
    post(f"{server.url}?key=in-the-query")
    assert server.targets == ["/v1/chat/completions?key=in-the-query"] * 2
    assert "bad key [key]; trying again" in caplog.text
    assert "in-the-query" not in caplog.text
    assert KEY not in caplog.text


def test_a_local_server_is_reached_without_a_proxy(server, monkeypatch):
    """The server is the proxy too, and as that it would be asked for a whole address."""
    monkeypatch.setenv("http_proxy", server.url.removesuffix("/v1"))
    monkeypatch.setenv("no_proxy", "")
    post(server.url)
    assert server.targets == ["/v1/chat/completions"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--generator chat:x", "needs --base-url"),
        ("--generator chat:x --base-url localhost", "must be an address"),
        ("--generator hf", "needs a model's name"),
        ("--generator hf:./nowhere", "not a directory"),
        ("--generator hf:./nowhere --timeout 5", "--timeout is not for --generator hf"),
        ("--samples", "--samples is not for --generator decoder"),
    ],
)
def test_wrong_options(rerank, options, message):
    assert message in " ".join(rerank("nbest", *options.split(), stdin="a\n").err.split())


@pytest.mark.slow
def test_a_real_sequence_to_sequence_model(rerank, on_hub, write):
    options = ["--generator", f"hf:{on_hub('google/flan-t5-small')}", "--k", 3, "--jobs", 1]
    options += ["--prompt", write("prompt", "Fix the grammar:")]
    sources = ["She have two dog in her house .\n", "Martínez go to school every day .\n"]
    beams = rerank("nbest", *options, stdin="".join(sources))
    first, second = (json.loads(line)["hypotheses"] for line in beams.out.splitlines())
    assert first[0]["text"].endswith("in her house .")
    assert second[0]["text"].startswith("Martínez")
    assert 0 > first[0]["score"] >= first[-1]["score"]
    together = texts(rerank("nbest", *options, "--samples", stdin="".join(sources)))
    assert together[1:] == texts(rerank("nbest", *options, "--samples", stdin=sources[1]))


@pytest.mark.slow
def test_a_real_causal_model(rerank, on_hub):
    options = ["--generator", f"hf:{on_hub(SMOL)}", "--k", 2, "--jobs", 1, "--no-clean"]
    [found] = texts(rerank("nbest", *options, stdin="She have two dog in her house .\n"))
    assert len(found) == 2
    assert "in her house" in found[0]
    assert "im_start" not in found[0]


@pytest.mark.slow
def test_a_real_server(rerank, on_hub, monkeypatch, tmp_path):
    monkeypatch.setenv("RERANK_CACHE", str(tmp_path))
    monkeypatch.setenv("RERANK_API_KEY", "")
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    command = [sys.executable, "-m", "transformers.cli.transformers", "serve", on_hub(SMOL)]
    command += ["--host", "127.0.0.1", "--port", str(port), "--dtype", "float32"]
    with (
        (tmp_path / "log").open("w") as log,
        subprocess.Popen(command, stdout=log, stderr=log) as own,
    ):
        try:
            while "running on" not in (tmp_path / "log").read_text():
                assert own.poll() is None, (tmp_path / "log").read_text()
                time.sleep(0.3)
            options = ["--generator", f"chat:{SMOL}", "--base-url", f"http://127.0.0.1:{port}/v1"]
            options += ["--k", 2, "--temperature", 0, "--max-tokens", 80]
            result = rerank("nbest", *options, stdin="She have two dog in her house .\n")
        finally:
            own.kill()
    [found] = texts(result)
    assert len(found) == 2
    assert found[0].endswith("in her house .")
