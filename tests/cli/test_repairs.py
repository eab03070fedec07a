"""Inputs on which half of a correction was once written, or a whole one undone."""

import json
from pathlib import Path

import pytest

CASES = Path(__file__).parent / "repairs"
THREE = "combine a.txt b.txt c.txt --source"


@pytest.fixture
def run(rerank, monkeypatch):
    def in_case(case, command):
        monkeypatch.chdir(CASES / case)
        result = rerank(*command.split())
        assert result.status == 0, result.err
        return result.out

    return in_case


@pytest.mark.parametrize(
    ("case", "command", "file"),
    [
        ("deletion-restored", f"{THREE} source.txt", "a.txt"),
        ("punctuation-spacing-kept", f"{THREE} source.txt --raw", "a.txt"),
        ("untokenised-m2-respaced", f"{THREE} gold.m2", "a.txt"),
        ("vote-breaks-sentence", "combine a.txt b.txt c.txt d.txt --source source.txt", "a.txt"),
        ("vote-half-edit", f"{THREE} source.txt --raw", "a.txt"),
        ("word-spacing-undone", f"{THREE} source.txt --raw --language tr", "a.txt"),
        *[
            ("habit-removes-correction", f"select-edits {file} --source {name}-source.txt", file)
            for name in ("there", "people")
            for file in [f"{name}-output.txt"]
        ],
    ],
)
def test_the_result_is_what_a_system_wrote(run, case, command, file):
    assert run(case, command) == (CASES / case / file).read_text()


@pytest.mark.parametrize(
    ("case", "command", "expected"),
    [
        (
            "edit-beside-dropped-tag",
            "rank out.txt --source source.txt --raw",
            "<b>There</b> is a <i>problem</i> here.\n<p>The door is not locked</p>\n",
        ),
        (
            "joiner-becomes-space",
            "rank out.txt --source source.txt --raw --language si",
            "ශ්\u200dරී ලංකාව ලස්සන රටකි.\n",
        ),
        ("nested-m2-edits", "convert gold.m2 --to reference", "Yesterday I bought a lamp .\n"),
    ],
)
def test_the_result_is_whole(run, case, command, expected):
    assert run(case, command) == expected


@pytest.mark.parametrize(
    ("case", "command"),
    [
        ("cherrant-traditional", "score output.txt --gold gold.tsv --metric errant"),
        ("moved-word-scores-zero", "score ref.txt --source source.txt --ref ref.txt"),
        ("untokenised-m2-respaced", "score a.txt --gold gold.m2 --raw --language tr"),
    ],
)
def test_a_right_output_scores_100(run, case, command):
    assert json.loads(run(case, f"{command} --json"))["score"] == 100


def test_the_encoding_of_accents_does_not_change_the_edits(run):
    composed, decomposed = (
        run("accents-change-edits", f"convert {form}.tsv --to m2").splitlines()[1:]
        for form in ("nfc", "nfd")
    )
    assert composed == decomposed != []


def test_edits_of_raw_text_are_whole_words_and_say_which_go_together(run):
    lines = run("half-word-edits", "select-edits in.jsonl --raw --to jsonl").splitlines()
    keys = ("original", "replacement", "repair")
    edits = [[tuple(map(e.get, keys)) for e in json.loads(line)["edits"]] for line in lines]
    assert edits == [[("can't", "couldn't", 0)], [("doesn't", "can't", 0), ("can ", "", 0)]]


@pytest.mark.parametrize("stop", [".", " ."])
def test_the_parts_of_a_moved_word_are_one_repair(rerank, stop):
    record = {
        "source": f"Yesterday he go to the big old market by the river on foot{stop}",
        "hypotheses": [f"He went to the big old market by the river on foot yesterday{stop}"],
    }
    record["source"] = record["source"].replace("river", "rivver")
    out = rerank("select-edits", "--to", "jsonl", stdin=json.dumps(record)).out
    repairs = {edit["replacement"].strip(): edit["repair"] for edit in json.loads(out)["edits"]}
    assert repairs["yesterday"] == repairs["went"] != repairs["river"]


def test_scribendi_scores_the_first_word_too(run, on_hub):
    neural = on_hub("distilbert/distilgpt2")
    command = f"score output.txt --source source.txt --metric scribendi --neural {neural} --json"
    assert json.loads(run("scribendi-start-token", command))["score"] == 1
