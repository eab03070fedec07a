"""Other people's files, through each command."""

import json
from random import Random

import pytest
from random_text import sentence

from rerank.system import Model

SOURCE = "he go to a well-known school\nit is fine .\n"
BEST = "he goes to a well-known school\nit is fine .\n"
LISTS = (
    "H-1\t-0.1\t\nH-1\t-0.2\tit is fine .\n"
    "H-0\t-0.3\the go@@ es to a well - known school\nH-0\t-0.4\the went to a school\n"
)


@pytest.fixture(autouse=True)
def _files(write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, content in [("source", SOURCE), ("best", BEST), ("log", LISTS)]:
        write(name, content)


def test_every_command_reads_another_decoders_lists(rerank):
    assert rerank("select-edits", "log", "--source", "source") == (0, BEST, "")
    assert rerank("convert", "log", "--source", "source", "--to", "best") == (0, BEST, "")
    assert rerank("combine", "log", "best", "--source", "source") == (0, BEST, "")
    out = rerank(
        "score", "log", "--source", "source", "--ref", "best", "--retokenize", "--json"
    ).out
    assert json.loads(out)["score"] == 100


def test_lists_that_carry_their_sources_give_them_to_the_other_systems(rerank, write):
    write("ours", rerank("convert", "log", "--source", "source", "--to", "jsonl").out)
    out = rerank("combine", "best", "ours", "--to", "jsonl").out
    assert [json.loads(line)["source"] for line in out.splitlines()] == SOURCE.splitlines()
    assert rerank("combine", "best", "best", "--to", "m2").status == 2


def test_an_empty_best_hypothesis_is_never_chosen(rerank, example_model):
    features = dict.fromkeys(Model(example_model).decoder.weights, 0)
    hypotheses = [
        {"text": "", "score": 0},
        {"text": "He goes to work .", "score": -1, "features": features},
    ]
    lists = json.dumps({"source": "He go to work .", "hypotheses": hypotheses})
    assert rerank("select-edits", "--k", 1, stdin=lists).out == "He goes to work .\n"
    out = rerank("select-edits", "-m", example_model, "--threshold", 0, stdin=lists).out
    assert out == "He goes to work .\n"


def test_samples_vote_where_a_beam_gives_its_first(rerank):
    lists = json.dumps({"source": "a b c", "outputs": ["x b c", "a b y", "a b y", "z b y"]})
    assert rerank("select-edits", "--no-samples", stdin=lists).out == "x b c\n"
    assert rerank("select-edits", "--samples", stdin=lists).out == "a b y\n"
    converted = rerank("convert", "--samples", "--to", "jsonl", stdin=lists).out
    assert rerank("select-edits", stdin=converted).out == "a b y\n"


def test_drift_is_mended_in_candidates_and_may_be_kept_in_scores(rerank, write):
    write("drifted", BEST.replace("-", " - ").replace(" .", "."))
    assert rerank("combine", "drifted", "drifted", "--source", "source") == (0, BEST, "")
    assert (
        " - "
        in rerank("combine", "drifted", "drifted", "--source", "source", "--no-retokenize").out
    )
    official = rerank(
        "score", "drifted", "--source", "source", "--ref", "best", "--json", "--no-retokenize"
    )
    assert json.loads(official.out)["proposed"] == 3
    assert "2 of 2 lines, from line 1, have spacing or quotes unlike the source's" in official.err


@pytest.mark.parametrize("command", ["score shifted --ref many", "combine many shifted"])
@pytest.mark.parametrize("change", ["lost", "added", "lost, same length"])
def test_a_shift_is_placed_at_its_line(rerank, write, command, change):
    random = Random(0)
    lines = [sentence(random, [f"w{n}" for n in range(200)], 12, 6) + "\n" for _ in range(80)]
    write("many", "".join(lines))
    lines[39:40] = ["extra words\n", lines[39]] if change == "added" else []
    write("shifted", "".join(lines) + "more words\n" * (change == "lost, same length"))
    status, _, err = rerank(*command.split(), "--source", "many")
    assert "shifted seems shifted from about line 40," in err
    problems = [line for line in err.splitlines() if line.startswith(("warning", "error"))]
    assert (status, len(problems)) == (1, 1)


def test_convert_makes_m2_from_references_and_takes_them_out_again(rerank, write):
    write("second", "\nIt is fine .\n")
    write(
        "gold",
        rerank(
            "convert", "--source", "source", "--ref", "best", "--ref", "second", "--to", "m2"
        ).out,
    )
    assert rerank("convert", "gold", "--to", "m2").out == (
        "S he go to a well-known school\nA 1 2|||R:FORM|||goes|||REQUIRED|||-NONE-|||0\n\n"
        "S it is fine .\nA -1 -1|||noop|||-NONE-|||REQUIRED|||-NONE-|||0\n"
        "A 0 1|||R:ORTH|||It|||REQUIRED|||-NONE-|||1\n\n"
    )
    assert rerank("convert", "gold", "--to", "reference").out == BEST
    _, out, err = rerank("convert", "gold", "--to", "reference", "--annotator", 1)
    assert (out, "absent from 1 sentences" in err) == (SOURCE.replace("it", "It"), True)
    assert (
        "no annotator 7, only 0, 1" in rerank("convert", "gold", "--to", "m2", "--annotator", 7).err
    )


def test_a_bar_survives_as_a_correction_and_two_are_refused_by_name(rerank):
    m2 = rerank("convert", "--to", "m2", stdin="a b\ta | b\n").out
    assert rerank("convert", "--to", "reference", stdin=m2).out == "a | b\n"
    status, out, err = rerank("convert", "--to", "m2", stdin="a\ta\nb\tb ||\n")
    assert (status, out) == (1, "")
    assert "sentence 2: M2 cannot hold the correction '||'" in err


def test_training_takes_parallel_files(rerank, examples, tmp_path):
    for target in ("source", "reference"):
        rerank("convert", examples / "train.tsv", "--to", target, "-o", f"train.{target}")
    rerank("convert", examples / "dev.tsv", "--to", "jsonl", "-o", "dev.jsonl.gz")
    parallel = ["--source", "train.source", "--ref", "train.reference"]
    rerank("train", "decoder", *parallel, "--dev", "dev.jsonl.gz", "-o", "one")
    rerank("train", "decoder", examples / "train.tsv", "--dev", examples / "dev.tsv", "-o", "two")
    assert (tmp_path / "one/manifest.json").read_text() == (
        tmp_path / "two/manifest.json"
    ).read_text()


def test_a_table_is_not_taken_for_hypotheses(rerank, write):
    write("pairs", "he go\the goes\nit is\tit is\n")
    assert "seems to be a tab-separated table" in rerank("train", "lm", "pairs", "-o", "lm").err
    write("other", "x y\tx z\nx y\tx z\n")
    assert "The columns are 1 'x y', 2 'x z'" in rerank("score", "other", "--gold", "pairs").err


def test_plain_lists_combine_with_plain_output(rerank, write):
    write("lists", "".join(f"{line}\nx\n" for line in BEST.splitlines()))
    assert rerank("combine", "lists", "best", "--source", "source", "--per-source", 2).out == BEST
