import json
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import httpx
import pytest

from rerank import Corrector
from rerank.pipeline.corrected_text import CorrectedText, TextEdit
from rerank.pipeline.documents import CorrectedSentence
from rerank.server.annotated import AnnotatedText
from rerank.server.matches import find_matches

TEXT = "\U0001f600 She have a apple.\n\nThe \U0001d4b3 is there becuase i dont know."
RIGHT = "\U0001f600 She has an apple.\n\nThe \U0001d4b3 is there because I don't know."


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    command = [sys.executable, "-m", "rerank", "serve", "--port", "0", "--jobs", "1"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    with subprocess.Popen(command, **pipes) as process:
        try:
            urls = (re.search(r"(http://127\.0\.0\.1:\d+)/v2", line) for line in process.stdout)
            url = next(filter(None, urls))[1]
            with httpx.Client(base_url=f"{url}/v2", trust_env=False, timeout=60) as client:
                yield SimpleNamespace(url=url, client=client)
        finally:
            process.terminate()
        assert "becuase" not in process.stdout.read()


def check(server, **fields):
    return server.client.post("check", data={"language": "en-US"} | fields)


def applied(text, matches):
    """Replace as JavaScript would, by UTF-16 units."""
    units = text.encode("utf-16-le")
    for match in reversed(matches):
        start, end = 2 * match["offset"], 2 * (match["offset"] + match["length"])
        assert start < end
        units = units[:start] + match["replacements"][0]["value"].encode("utf-16-le") + units[end:]
    return units.decode("utf-16-le")


def test_matches_count_utf16_and_have_types(server):
    matches = check(server, text=TEXT).json()["matches"]
    assert applied(TEXT, matches) == RIGHT
    assert matches[0]["rule"]["id"] == "R_VERB_SVA"
    assert matches[0]["message"] == "The verb does not agree with its subject."
    assert server.client.get("check", params={"text": TEXT}).json()["matches"] == matches


def test_markup_is_skipped_and_never_covered(server):
    parts = [
        {"markup": "<p class='becuase \U0001f600'>"},
        *({"text": "She ha"}, {"text": "ve just "}, {"markup": "<b>"}, {"text": "a"}),
        *({"markup": "</b>"}, {"text": " apple."}, {"markup": "<br>", "interpretAs": "\n\n"}),
        *({"text": "It is bec"}, {"markup": "<i>"}, {"text": "uase he go."}),
    ]
    written = "".join(part.get("text", part.get("markup")) for part in parts)
    matches = check(server, data=json.dumps({"annotation": parts})).json()["matches"]
    expected = "She has just <b>an</b> apple.<br>It is bec<i>uase he goes."
    assert applied(written, matches) == parts[0]["markup"] + expected


def test_a_repair_is_one_match_and_an_insertion_has_a_word():
    source = "I go always by bus to park"
    moved = [
        TextEdit(2, 2, "", "always ", 1, repair=2),
        TextEdit(5, 12, "always ", "", 1, repair=2),
    ]
    rival = TextEdit(22, 22, "", "a ", 0.2)
    edits = (*moved, TextEdit(22, 22, "", "the ", 1, (), (rival,), 22))
    edits += (TextEdit(26, 26, "", ".", 1, repair=26),)

    def matches(count):
        sentence = CorrectedSentence(0, CorrectedText(source, edits[:count]), None, "en")
        return [*find_matches(AnnotatedText.of({"text": source}), [sentence])]

    values = [[one["value"] for one in match["replacements"]] for match in matches(3)]
    assert values == [["always go "], ["the park", "a park"]]
    assert applied(source, matches(4)) == "I always go by bus to the park."


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ({"disabledRules": "X,R_VERB_SVA"}, "She have it because"),
        ({"disabledCategories": "TYPOS"}, "She has it becuase"),
        ({"enabledOnly": "true", "enabledCategories": "TYPOS"}, "She have it because"),
    ],
)
def test_rules_can_be_turned_off(server, fields, expected):
    text = "She have it becuase"
    assert applied(text, check(server, text=text, **fields).json()["matches"]) == expected


@pytest.mark.parametrize(
    ("fields", "status", "cause"),
    [
        ({}, 400, "either"),
        ({"text": "a", "language": "de-DE"}, 400, "only the language en"),
        ({"data": "{"}, 400, "not JSON"),
        ({"data": '{"annotation": [3]}'}, 400, "annotation"),
        ({"data": '{"text": 3}'}, 400, "expected a string"),
        ({"data": '{"text": "\\ud800"}'}, 400, "surrogate"),
        ({"text": "a " * 60_000}, 413, "characters"),
        ({"text": "a" * 2**20}, 413, "bytes"),
    ],
)
def test_a_refusal_names_its_cause(server, fields, status, cause):
    reply = check(server, **fields)
    assert (reply.status_code, cause in reply.text) == (status, True)


@pytest.mark.parametrize("text", ["", "Ich habe gestern mit meiner Schwester gespielt."])
def test_nothing_is_found_in_no_text_or_a_foreign_one(server, text):
    assert check(server, text=text, language="auto").json()["matches"] == []


def test_only_add_ons_may_read_the_answers(server):
    for origin, allowed in [("moz-extension://abc", True), ("https://a.example", False)]:
        reply = server.client.get("languages", headers={"Origin": origin})
        assert ("access-control-allow-origin" in reply.headers) == allowed


@pytest.mark.shared
def test_concurrent_clients_get_what_correct_gives(server, data):
    lines = (data / "wi+locness/dev.source.txt").read_text(encoding="utf-8").splitlines()
    texts = [" ".join(lines[start : start + 4]) for start in range(0, 400, 4)]
    with ThreadPoolExecutor(20) as pool:
        replies = pool.map(lambda text: check(server, text=text).json()["matches"], texts)
        results = [*map(applied, texts, replies)]
    assert results == [result.text for result in Corrector(jobs=1).correct_many(texts)] != texts


def test_the_client_language_tool_python(server):
    client = pytest.importorskip("language_tool_python")
    assert client.LanguageTool("en-GB", remote_server=server.url).correct(TEXT) == RIGHT


def test_the_client_pylanguagetool(server):
    api = pytest.importorskip("pylanguagetool.api")
    assert "en-US" in [entry["longCode"] for entry in api.get_languages(f"{server.url}/v2/")]
    assert applied(TEXT, api.check(TEXT, f"{server.url}/v2/", "auto")["matches"]) == RIGHT
