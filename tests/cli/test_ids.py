"""Files that both have ids are paired by them, and outputs keep them."""

import csv
import io
import json
from random import Random

import pytest
from made_up_pairs import (
    PAIRS,
    RIGHT,
    SOURCES,
    as_csv,
    as_essays,
    as_jsonl,
    as_lines,
    as_raw,
    perfect,
)

IDS = ["stu-17", "b", "stu-3", "x9", "a", "k"]
ORDER = [3, 0, 5, 1, 4, 2]
FORMS = {"csv": as_csv, "jsonl": as_jsonl}
forms = pytest.mark.parametrize("form", FORMS)


@pytest.fixture(autouse=True)
def _files(write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write("source.txt", as_lines(SOURCES))
    write("gold.tsv", as_lines(map("\t".join, PAIRS)))
    for form, save in FORMS.items():
        write(
            f"gold.{form}", save(("id", "source", "target"), *zip(IDS, SOURCES, RIGHT, strict=True))
        )
        write(f"out.{form}", save(("id", "prediction"), *((IDS[n], RIGHT[n]) for n in ORDER)))


@forms
@pytest.mark.parametrize("gold", FORMS)
def test_every_command_pairs_by_id(rerank, form, gold):
    out, gold = f"out.{form}", f"gold.{gold}"
    assert perfect(rerank("score", out, "--gold", gold, "--json"))
    for command in (["rank", out], ["select-edits", out], ["combine", out, out]):
        assert rerank(*command, "--source", gold).out == as_lines(RIGHT)
        lines = rerank(*command, "--source", gold, "--to", "jsonl").out.splitlines()
        assert [json.loads(line)["id"] for line in lines] == IDS
    assert rerank("rank", out, "--gold", gold, "--method", "oracle").out == as_lines(RIGHT)
    assert rerank("report", out, "--gold", gold, "-o", "page.html") == (0, "", "")
    features = csv.DictReader(io.StringIO(rerank("features", out, "--gold", gold).out))
    assert [*dict.fromkeys(row["sentence_id"] for row in features)] == IDS
    by_sentence = rerank("score", out, "--gold", gold, "--by", "sentence", "--json").out
    assert [json.loads(line)["id"] for line in by_sentence.splitlines()] == IDS


def test_outputs_with_no_source_are_paired_with_each_other(rerank, write):
    write("other.csv", as_csv(("id", "output"), *zip(IDS, RIGHT, strict=True)))
    assert rerank("combine", "other.csv", "out.csv", "out.jsonl").out == as_lines(RIGHT)


def test_references_are_paired_by_id(rerank, write):
    write("sources.csv", as_csv(("id", "text"), *zip(IDS, SOURCES, strict=True)))
    result = rerank("convert", "--source", "sources.csv", "--ref", "out.csv", "--to", "reference")
    assert result.out == as_lines(RIGHT)


@forms
@pytest.mark.parametrize(
    ("ids", "message"),
    [
        ([*IDS[:5], "z"], "lacks the id 'k' of gold.csv, but has 'z'"),
        (IDS[:5], "lacks the id 'k'"),
        ([*IDS, "z"], "has the id 'z', which gold.csv lacks"),
        ([*IDS, "b"], "has the id 'b', which gold.csv lacks or has less often"),
        (range(6), "lacks the id 'stu-17'"),
    ],
)
def test_ids_that_do_not_match_are_refused(rerank, write, form, ids, message):
    write(f"out.{form}", FORMS[form](("id", "output"), *zip(ids, RIGHT * 2, strict=False)))
    status, out, err = rerank("score", f"out.{form}", "--gold", "gold.csv")
    assert (status, out, message in err) == (1, "", True), err


def test_a_number_is_the_same_id_however_it_is_saved(rerank, write):
    write(
        "gold.csv",
        as_csv(
            ("id", "src", "ref"), *((f"00{n}" if n % 2 else f"{n}.0", *PAIRS[n]) for n in range(6))
        ),
    )
    write("out.jsonl", as_jsonl(("id", "output"), *((float(n), RIGHT[n]) for n in ORDER)))
    assert perfect(rerank("score", "out.jsonl", "--gold", "gold.csv", "--json"))


@forms
@pytest.mark.parametrize("name", [int, lambda n: n + 1, "line-{}".format])
@pytest.mark.parametrize("is_sorted", [True, False])
def test_sources_with_no_ids_take_the_order_that_fits(rerank, write, form, name, is_sorted):
    rows = [(name(n), RIGHT[n if is_sorted else place]) for place, n in enumerate(ORDER)]
    write(f"out.{form}", FORMS[form](("id", "output"), *rows))
    assert perfect(rerank("score", f"out.{form}", "--gold", "gold.tsv", "--json"))


@forms
@pytest.mark.parametrize("has_source", [False, True])
@pytest.mark.parametrize("keys", [["essay_id"], ["essay_id", "sentence_id"]])
def test_an_essays_id_joins_no_sentences(rerank, write, form, keys, has_source):
    rows = [
        {"essay_id": f"e{n // 3}", "sentence_id": n % 3, "source": a, "output": b}
        for n, (a, b) in enumerate(PAIRS)
    ]
    keys = [*keys, *["source"] * has_source, "output"]
    write(out := f"out.{form}", FORMS[form](keys, *([row[key] for key in keys] for row in rows)))
    assert rerank("combine", out, out).out == as_lines(RIGHT)
    assert perfect(
        rerank("score", out, "--gold", "gold.csv" if has_source else "gold.tsv", "--json")
    )


def test_any_order_of_many_similar_sentences(rerank, write):
    numbers = Random(0).sample(range(500), 500)
    write(
        "gold.csv",
        as_csv(
            ("id", "source", "target"), *((n, f"I has {n} .", f"I have {n} .") for n in range(500))
        ),
    )
    write("out.csv", as_csv(("id", "output"), *((n, f"I have {n} .") for n in numbers)))
    assert perfect(rerank("score", "out.csv", "--gold", "gold.csv", "--json"))


def test_lists_that_were_numbered_by_position_still_fit_their_gold(rerank, write):
    rows = ((n, source, [right]) for n, (source, right) in enumerate(PAIRS))
    write("lists.jsonl", as_jsonl(("id", "source", "hypotheses"), *rows))
    assert perfect(rerank("score", "lists.jsonl", "--gold", "gold.csv", "--json"))


@pytest.mark.parametrize("name", [IDS.__getitem__, "request-{}".format])
def test_a_batch_may_use_the_sources_ids_or_their_numbers(rerank, write, name):
    def result(n):
        return name(n), {"body": {"choices": [{"message": {"content": RIGHT[n]}}]}}

    write("batch.jsonl", as_jsonl(("custom_id", "response"), *map(result, ORDER)))
    assert perfect(rerank("score", "batch.jsonl", "--gold", "gold.csv", "--json"))


@pytest.mark.parametrize("line", ["{} ||| {} ||| a= 1 ||| -1", "H-{}\t-1\t{}"])
def test_a_run_that_was_cut_short_is_refused(rerank, write, line):
    write("lists", as_lines(line.format(n, RIGHT[n]) for n in range(3)))
    assert "no list for 3 of the 6 sentences" in rerank("score", "lists", "--gold", "gold.tsv").err


def test_ids_go_through_a_pipe_of_commands_into_a_table(rerank, write, tmp_path):
    sources = ["- She have a apple.", 'He said, "no".\nIt is beutiful.']
    write("in.csv", as_csv(("id", "text"), *zip(IDS, sources, strict=False)))
    rerank("select-edits", "-o", "fixed.csv", stdin=rerank("nbest", "in.csv").out)
    assert [*csv.reader(io.StringIO((tmp_path / "fixed.csv").read_text()))] == [
        ["id", "source", "output"],
        ["stu-17", "'- She have a apple.", "'- She has an apple."],
        ["b", sources[1], 'He said, "no".\nIt is beautiful.'],
    ]
    assert rerank("convert", "fixed.csv", "--to", "reference").out.startswith("- She has an")


@pytest.mark.parametrize("form", ["csv", "jsonl"])
def test_a_converted_corpus_keeps_its_ids(rerank, form):
    rerank("convert", "gold.csv", "--to", form, "-o", f"copy.{form}")
    assert perfect(rerank("score", "out.csv", "--gold", f"copy.{form}", "--json"))


def test_essays_keep_their_ids_and_paragraphs(rerank, write):
    def essays(texts, order):
        rows = [(IDS[n], "{} {}\n\n{}".format(*as_raw(texts)[3 * n : 3 * n + 3])) for n in order]
        return as_essays((), *rows)

    write("orig.md", essays(SOURCES, [0, 1]))
    write("ref.md", right := essays(RIGHT, [0, 1]))
    write("out.md", essays(RIGHT, [1, 0]))
    assert perfect(rerank("score", "out.md", "--source", "orig.md", "--ref", "ref.md", "--json"))
    assert rerank("combine", "out.md", "ref.md", "--source", "orig.md").out == right
    assert rerank("select-edits", "out.md", "--source", "orig.md").out == right
    assert "--source" in rerank("combine", "ref.md", "out.md").err
    assert rerank("correct", "ref.md").out == right
