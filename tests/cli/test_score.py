import json

import pytest

GOLD = """S a b c d e f g
A 0 1|||Spell|||A|||REQUIRED|||-NONE-|||0
A 6 7|||Noun|||gs|||REQUIRED|||-NONE-|||0

S h i
A 1 2|||Noun|||is|||REQUIRED|||-NONE-|||0
"""


@pytest.fixture(autouse=True)
def _files(write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write("gold", GOLD)
    write("old", "a b c d e f g\nh is\n")
    write("new_1", "A b x d y f g\nh is\n")


def records(result):
    return [json.loads(line) for line in result.out.splitlines()]


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        ([], "Precision   : 0.6667\nRecall      : 0.6667\nF_0.5       : 0.6667\n"),
        (
            ["--max_unchanged_words=0", "--beta", "1"],
            "Precision   : 0.5000\nRecall      : 0.6667\nF_1.0       : 0.5714\n",
        ),
        (
            ["--ignore_whitespace_casing"],
            "Precision   : 0.5000\nRecall      : 0.3333\nF_0.5       : 0.4545\n",
        ),
    ],
)
def test_m2scorer_takes_the_official_flags(rerank, flags, expected):
    assert rerank("m2scorer", *flags, "new_1", "gold") == (0, expected, "")


def test_one_table_in_each_form(rerank):
    command = ["score", "old", "new_1", "--gold", "gold", "--metric", "m2", "--metric", "imeasure"]
    text, markdown, latex = (
        rerank(*command, "--to", to).out.splitlines() for to in ("table", "markdown", "latex")
    )
    assert text[:3] == [
        "hypothesis  precision  recall   F0.5      I",
        "old            100.00   33.33  71.43  40.00",
        "new_1           66.67   66.67  66.67  -7.69",
    ]
    assert [line.split("|")[0] for line in text[3:]] == ["", "m2", "imeasure"]
    assert markdown[3] == "| new\\_1     |     66.67 |  66.67 | 66.67 | -7.69 |"
    assert latex[0] == "\\begin{tabular}{lrrrr}"
    assert latex[5] == "new\\_1     &     66.67 &  66.67 & 66.67 & -7.69 \\\\"


def test_scores_by_type_and_by_sentence(rerank):
    command = ["score", "new_1", "--gold", "gold", "--json", "--by"]
    assert [
        (r["type"], r["correct"], r["gold"], r["recall"]) for r in records(rerank(*command, "type"))
    ] == [
        ("Noun", 1, 2, 50),
        ("Spell", 1, 1, 100),
    ]
    assert [(r["id"], r["score"]) for r in records(rerank(*command, "sentence"))] == [
        (0, 50),
        (1, 100),
    ]
    assert "gleu has no types" in rerank(*command, "type", "--metric", "gleu").err


def test_systems_are_tested_against_the_baseline(rerank):
    command = ["score", "new_1", "--baseline", "old", "--gold", "gold", "--intervals"]
    old, new = records(rerank(*command, "--json"))
    assert (old["hypothesis"], old["interval"], "gain" in old) == ("old", [0, 100], False)
    assert new["gain"] == pytest.approx(new["score"] - old["score"])
    # The new system wins only when the first sentence is drawn twice.
    assert new["p_bootstrap"] == pytest.approx(0.75, abs=0.05)
    assert new["p_t"] == pytest.approx(0.5)
    assert "p bootstrap" in rerank(*command).out


def test_only_errant_takes_a_systems_m2(rerank, write):
    write("system", GOLD.replace("|gs|", "|other|"))
    command = ["score", "system", "--gold", "gold", "--json"]
    assert records(rerank(*command, "--metric", "errant"))[0]["correct"] == 2
    assert records(rerank(*command, "--metric", "errant", "--detection"))[0]["correct"] == 3
    assert "seems to be an M2 file" in rerank(*command).err
    write("system", GOLD.replace("S h", "S k"))
    assert "sentence 2 is 'h i' in the gold data" in rerank(*command, "--metric", "errant").err


def test_m2scorer_takes_any_line_as_a_sentence(rerank, write):
    write("odd.m2", "I skipped\nS 1 ||| b ||| 3\nA 4 5|||X|||2|||REQUIRED|||-NONE-|||0|||more\n")
    assert rerank("m2scorer", write("odd", "1 ||| b\t||| 2\n"), "odd.m2").out.endswith(": 1.0000\n")


@pytest.mark.parametrize("flags", ["--metric gleu --beta 1", "--json --to latex", "--baseline old"])
def test_options_that_would_do_nothing_are_a_wrong_call(rerank, flags):
    assert rerank("score", "old", "--gold", "gold", *flags.split())[:2] == (2, "")


def test_a_system_takes_a_name_and_quiet_may_come_last(rerank):
    found = records(rerank("score", "ours=new_1", "old", "--gold", "gold", "--json", "-q"))
    assert [record["hypothesis"] for record in found] == ["ours", "old"]
