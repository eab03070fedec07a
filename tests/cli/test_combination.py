import json
import shutil

import pytest
from made_up_systems import make_systems

from rerank.metrics import M2
from rerank.text import AnnotatedSentence, format_m2

QUALITIES = {"wild": (0.6, 0.4), "wilder": (0.6, 0.5), "good": (0.9, 0.05)}
DEV = [f"{name}.dev.txt" for name in QUALITIES]
TEST = [f"{name}.test.txt" for name in QUALITIES]


@pytest.fixture
def gold(tmp_path, monkeypatch, write):
    monkeypatch.chdir(tmp_path)
    for seed, part in enumerate(["dev", "test"]):
        rows, sentences = make_systems(120, QUALITIES, seed)
        write(f"{part}.m2", "".join(map(format_m2, sentences)))
        for name in QUALITIES:
            write(f"{name}.{part}.txt", "".join(row.outputs[name] + "\n" for row in rows))
    return sentences


@pytest.mark.parametrize(
    "options",
    [
        [],
        ["--method", "memt"],
        ["--method", "memt", "--native", "good.dev.txt"],
        ["--native", "good.dev.txt", "--corpus", "test.m2"],
    ],
)
def test_a_trained_combiner_beats_voting_whatever_the_order(gold, rerank, options):
    trained = rerank("train", "combiner", *DEV, "--gold", "dev.m2", "-o", "model", *options)
    assert [line.split()[0] for line in trained.out.splitlines()[1:4]] == list(QUALITIES)
    voted, combined, turned = (
        rerank("combine", *arguments, "--source", "test.m2").out.splitlines()
        for arguments in (
            [*TEST, "--method", "vote"],
            [*TEST, "-m", "model"],
            [*TEST[::-1], "-m", "model"],
        )
    )
    assert combined == turned
    assert M2().score(combined, gold).score > M2().score(voted, gold).score + 10


def test_training_gives_the_same_bytes_with_any_jobs(gold, rerank, tmp_path):
    for jobs in "12":
        rerank(
            "train",
            "combiner",
            *DEV,
            "--gold",
            "dev.m2",
            "--method",
            "memt",
            "-o",
            jobs,
            "--jobs",
            jobs,
        )
    assert (tmp_path / "1/manifest.json").read_text() == (tmp_path / "2/manifest.json").read_text()


def test_a_model_says_what_it_expects(gold, rerank, tmp_path):
    rerank("train", "combiner", *DEV, "--gold", "dev.m2", "-o", "model")
    shutil.copy(TEST[2], "other.txt")
    wrong = rerank("combine", *TEST[:2], "other.txt", "--source", "test.m2", "-m", "model")
    assert (wrong.status, wrong.out) == (1, "")
    assert "combines wild, wilder, good, but other.txt is none of them" in wrong.err
    assert (
        rerank("combine", *TEST[:2], "good=other.txt", "--source", "test.m2", "-m", "model").status
        == 0
    )
    assert "give --source" in rerank("combine", *TEST, "-m", "model").err
    next(tmp_path.glob("model/combiner.*")).write_bytes(b"PK")
    assert "damaged" in rerank("combine", *TEST, "--source", "test.m2", "-m", "model").err


def test_text_m2_and_lists_mix_and_bring_their_source(write, rerank):
    plain = write("a.txt", "He often goes school\n")
    m2 = write(
        "b.m2",
        format_m2(AnnotatedSentence.from_references("he often go school", ["He often go school"])),
    )
    lists = write("c.jsonl", '{"hypotheses": ["he often goes school", "he"]}\n')
    record = json.loads(rerank("combine", plain, m2, lists, "--to", "jsonl").out)
    assert (record["source"], record["text"]) == ("he often go school", "He often goes school")


def test_m2_files_of_other_sentences_are_refused(write, rerank):
    result = rerank("combine", write("a.m2", "S he go\n\n"), write("b.m2", "S we went\n\n"))
    assert (result.status, "sentence 1 is 'we went'" in result.err) == (1, True)


@pytest.mark.parametrize("method", ["vote", "memt", "mbr"])
def test_empty_outputs_count_only_where_the_source_is_empty(write, rerank, method):
    good, empty = write("good", "he goes\nHello\nok\n"), write("empty", "\n\nok\n")
    source = write("source", "he go\n\nok\n")
    assert (
        rerank("combine", good, empty, empty, "--source", source, "--method", method).out
        == "he goes\n\nok\n"
    )


def test_training_on_lists_has_only_the_ranks_that_they_have(gold, write, rerank):
    rows, _ = make_systems(120, QUALITIES)
    lists = write(
        "lists", "".join(json.dumps({"hypotheses": [*r.outputs.values()]}) + "\n" for r in rows)
    )
    table = rerank(
        "train", "combiner", lists, "--gold", "dev.m2", "--method", "memt", "-o", "model"
    ).out
    assert ("rank 3" in table, "rank 4" in table) == (True, False)
    assert (
        len(rerank("combine", lists, "--source", "dev.m2", "-m", "model").out.splitlines()) == 120
    )


def test_memt_takes_a_list_and_gives_one(write, rerank):
    lists = write("l.jsonl", '{"source": "a b c", "hypotheses": ["x b c", "a b y"]}\n')
    record = json.loads(rerank("combine", lists, "--nbest", "9").out)
    texts = [hypothesis["text"] for hypothesis in record["hypotheses"]]
    assert (texts[0], sorted(texts)) == ("x b c", ["a b c", "a b y", "x b c", "x b y"])


@pytest.mark.parametrize(
    ("damage", "warning"),
    [
        (lambda lines: [""] * len(lines), "are empty"),
        (lambda lines: [f"{line} {line} {line}" for line in lines], "are looping"),
    ],
)
@pytest.mark.parametrize("method", ["vote", "memt", "mbr"])
@pytest.mark.parametrize("has_source", [True, False])
def test_a_failing_system_is_named_and_does_no_harm(
    examples, write, rerank, damage, warning, method, has_source
):
    good = examples / "systems/a.txt"
    bad = write("bad.txt", "".join(f"{line}\n" for line in damage(good.read_text().splitlines())))
    result = rerank(
        "combine",
        bad,
        good,
        good,
        "--method",
        method,
        *["--source", examples / "test.tsv"] * has_source,
    )
    assert result.out == good.read_text()
    [line] = result.err.splitlines()
    assert line.startswith(f"warning: {bad}")
    assert warning in line


def test_raw_text_keeps_its_spacing(write, rerank):
    source = write("s.txt", " He  don\u2019t like `teh  code`,but i do.\n")
    a = write("a.txt", "He doesn't like `the code`, but I do.\n")
    b = write("b.txt", "He does n't like `the code` , but I do .\n")
    expected = " He  doesn\u2019t like `teh  code`,but I do.\n"
    assert rerank("combine", a, b, "--source", source, "--raw")[1:] == (expected, "")
    assert rerank("combine", a, a, "--raw").out == a.read_text()
    respaced = expected.replace(",", ", ")  # Above, only half of the systems have this space.
    for command in ("select-edits", "rank"):
        assert rerank(command, a, "--source", source, "--raw")[1:] == (respaced, "")
    record = json.loads(rerank("combine", a, b, "--source", source, "--raw", "--to", "jsonl").out)
    assert [(e["start"], e["end"], e["original"]) for e in record["edits"]] == [
        (5, 10, "don\u2019t"),
        (32, 33, "i"),
    ]


@pytest.mark.parametrize(
    "options",
    [
        "--weights 1,2",
        "--weights 0,0,0",
        "--min-votes 4",
        "--min-votes 0",
        "--beta 1 --method vote",
        "--edit-sets --method vote",
        "--k 3",
        "--nbest 2 --method mbr",
    ],
)
def test_options_that_do_not_fit_are_a_wrong_call(gold, rerank, options):
    assert rerank("combine", *TEST, *options.split())[:2] == (2, "")
