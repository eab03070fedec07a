import json
import subprocess
import sys

import pytest

from rerank.text import read_corpus


@pytest.fixture
def files(examples, rerank, tmp_path, monkeypatch):
    """Works in a directory with source.txt, reference.txt, gold.m2, and a.txt to c.txt."""
    monkeypatch.chdir(tmp_path)
    for target, name in [
        ("source", "source.txt"),
        ("reference", "reference.txt"),
        ("m2", "gold.m2"),
    ]:
        assert rerank("convert", examples / "test.tsv", "--to", target, "-o", name).status == 0
    for path in (examples / "systems").iterdir():
        (tmp_path / path.name).write_bytes(path.read_bytes())
    return tmp_path


def test_the_pipe_works_between_real_processes(files, example_model):
    command = f"'{sys.executable}' -m rerank"
    pipe = (
        f"{command} nbest -m '{example_model}' --k 10 < source.txt"
        f" | {command} select-edits -m '{example_model}'"
        f" | {command} score --gold gold.m2 --json"
    )
    done = subprocess.run(pipe, shell=True, capture_output=True, text=True, check=True)
    assert done.stderr == ""
    assert json.loads(done.stdout)["score"] > 75


def test_nbest_writes_the_documented_fields(rerank, example_model):
    text = "She have two dogs .\n\n<s> ||| </s>\n"
    result = rerank("nbest", "-m", example_model, "--k", 2, stdin=text)
    lists = [json.loads(line) for line in result.out.splitlines()]
    assert [(found["id"], found["source"]) for found in lists] == list(enumerate(text.splitlines()))
    assert [len(found["hypotheses"]) for found in lists] == [2, 1, 1]
    assert list(lists[0]["hypotheses"][0]) == ["text", "score", "features"]
    assert rerank("select-edits", stdin=result.out).out == "She has two dogs .\n\n<s> ||| </s>\n"


def test_combine_and_score(files, rerank):
    systems = ["a.txt", "b.txt", "c.txt"]
    expected = (files / "reference.txt").read_text()
    assert rerank("combine", *systems, "--source", "source.txt").out == expected
    assert rerank("combine", "a.txt", "b.txt").out == (files / "a.txt").read_text()

    rerank("combine", *systems, "--source", "source.txt", "--to", "m2", "-o", "out.m2")
    assert list(read_corpus("out.m2")) == list(read_corpus("gold.m2"))
    out = rerank("combine", *systems, "--source", "source.txt", "--to", "jsonl").out
    assert json.loads(out.splitlines()[0])["edits"][0] == {
        "start": 1,
        "end": 2,
        "original": "have",
        "replacement": "has",
        "confidence": 0.666667,
        "origin": ["a.txt", "c.txt"],
        "repair": 0,
        "type": "R:VERB:SVA",
    }

    out = rerank("score", "reference.txt", "source.txt", "--gold", "gold.m2", "--json").out
    perfect, idle = map(json.loads, out.splitlines())
    assert perfect.pop("signature").startswith("m2|beta:0.5|")
    assert perfect == {
        "hypothesis": "reference.txt",
        "metric": "m2",
        **dict.fromkeys(["score", "precision", "recall"], 100),
        **dict.fromkeys(["correct", "proposed", "gold"], 17),
    }
    assert (idle["score"], idle["proposed"]) == (0, 0)


def test_training_part_by_part(files, rerank, examples):
    train, dev = examples / "train.tsv", examples / "dev.tsv"
    assert rerank("train", "lm", "reference.txt", "--order", 3, "-o", "lm.arpa").status == 0
    assert (
        rerank("train", "decoder", train, "--dev", dev, "--native", "lm.arpa", "-o", "m").status
        == 0
    )
    assert "has no edits part" in rerank("select-edits", "-m", "m").err
    lists = rerank("nbest", "-m", "m", stdin=rerank("convert", dev, "--to", "source").out).out
    assert rerank("train", "edits", "--gold", dev, "-o", "m", stdin=lists).status == 0
    assert len(rerank("select-edits", "-m", "m", stdin=lists).out.splitlines()) == 26


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("score absent.txt --gold gold.m2", "absent.txt: there is no such file"),
        ("score . --gold gold.m2", "this is a directory"),
        ("score gold.m2 --gold gold.m2", "seems to be an M2 file"),
        ("score a.txt --gold a.txt", "seems to be plain text"),
        ("score short.txt --gold gold.m2", "gold.m2 has 10 sentences, but short.txt has 9"),
        ("score long.txt --gold gold.m2", "gold.m2 has 10 sentences, but long.txt has 11"),
        ("score empty.txt --gold gold.m2", "gold.m2 has 10 sentences, but empty.txt has 0"),
        ("combine a.txt short.txt", "a.txt has 10 sentences, but short.txt has 9"),
        ("combine a.txt b.txt --source long.txt", "long.txt has 11 sentences, but a.txt has 10"),
        ("nbest source.txt -m absent", "absent: there is no such model"),
        ("nbest source.txt -m .", "has no manifest.json"),
        ("nbest source.txt -m a.txt", "expected a model directory or a moses.ini"),
        ("select-edits gold.m2", "seems to be an M2 file"),
        ("train lm empty.txt", "no words"),
        ("train system a.txt --dev gold.m2", "seems to be plain text"),
        ("train system gold.m2 --dev dev.tsv --native absent", "absent: there is no such file"),
    ],
)
def test_bad_input_gives_one_line_status_1_and_no_output(files, rerank, write, command, message):
    lines = (files / "a.txt").read_text().splitlines(keepends=True)
    for name, content in [("short", lines[:-1]), ("long", [*lines, "One more .\n"]), ("empty", [])]:
        write(f"{name}.txt", "".join(content))
    write("dev.tsv", "We is new .\tWe are new .\n")
    before = set(files.iterdir())
    for output in [["-o", "out"]] + [[]] * (not command.startswith("train")):
        status, out, err = rerank(*command.split(), *output)
        if command.startswith("train system"):  # It says what it is doing first.
            err = err.splitlines(keepends=True)[-1]
        assert (status, out, len(err.splitlines())) == (1, "", 1)
        assert err.startswith("error: ")
        assert message in err
        assert set(files.iterdir()) == before


@pytest.mark.parametrize(
    "command",
    ["combine a.txt", "combine - -", "nbest --k 0", "select-edits --threshold 2", "score a.txt"],
)
def test_a_wrong_call_gives_status_2(files, rerank, command):
    assert rerank(*command.split())[:2] == (2, "")
