"""Other scripts and ordinary text, through the commands. The small inputs are model-written."""
# ruff: noqa: RUF001

import json
from pathlib import Path

import pytest

from rerank import Corrector
from rerank.system import Model

CASES = Path(__file__).parent / "languages_and_tables"
COMBINE = "combine a.txt b.txt --source source.txt --raw --min-votes 1"
FOUR = (
    "She have a apple .\nHe go to school , and he like it .\n"
    "We visited the café in May .\nThey was late .\n"
)


@pytest.fixture
def case(rerank, monkeypatch):
    def run(name, command):
        monkeypatch.chdir(CASES / name)
        return rerank(*command.split())

    return run


@pytest.mark.parametrize(
    ("name", "command", "expected"),
    [
        (
            "arabic-hindi-punctuation",
            COMBINE,
            "ذهبت إلى المدرسة، ثم رجعت.\nهل قرأت الرسالة؟\nवह घर जाता है।\n",
        ),
        ("unspaced-text", COMBINE, "我买了三本书然后跑得很快。\n"),
        ("chinese-tsv-ids", "convert gold.tsv --to source", "我昨天买了三个书。\n他跑的很快。\n"),
        ("tsv-header-as-sentence", "convert gold.tsv --to source", FOUR),
        ("tsv-header-as-sentence", "convert title.tsv --to source", FOUR),
        ("tsv-nbest-garbled", "select-edits lists.tsv --source src.txt", "He goes home .\n"),
        ("tsv-nbest-garbled", "select-edits lists.csv --source src.txt", "He goes home .\n"),
        ("nfd-text", "select-edits system.txt --source source.txt", "The cafe\u0301 is open .\n"),
    ],
)
def test_output(case, name, command, expected):
    assert case(name, command).out == expected


@pytest.mark.parametrize(
    ("name", "command", "expected"),
    [
        ("chinese-tsv-ids", "unchanged.txt --gold gold.tsv", 0),
        ("csv-corpus-refused", "hyp.txt --gold gold.csv", 100),
        ("csv-output-scored-with-quotes", "hyp.csv --gold gold.m2", 71.43),
        ("nfd-text", "system.txt --gold gold.m2 --retokenize", 100),
        ("nfd-text", "system.txt --gold gold.m2", 100),
        ("nfd-text", "system.txt --gold gold.m2 --no-retokenize", 0),
        ("no-error-marker", "perfect.txt --gold gold.tsv", 100),
        ("raw-text-cannot-be-scored", "hyp.txt --source src.txt --ref ref.txt --raw", 90.91),
    ],
)
def test_score(case, name, command, expected):
    assert round(json.loads(case(name, f"score {command} --json").out)["score"], 2) == expected


def test_what_spoils_a_result_is_named(case):
    assert "NFC or NFD" in case("nfd-text", "score system.txt --gold gold.m2 --no-retokenize").err
    assert (
        case("unspaced-text", COMBINE.replace(" --raw", "")).out
        == case("unspaced-text", COMBINE).out
    )


def test_abbreviations_initials_and_ordinals_end_no_sentence(case):
    assert case("sentence-splits", "correct text.txt --to m2").out.count("\nA -1") == 4


def test_a_page_has_the_warnings(case, tmp_path, open_page):
    call = f"report hyp.txt --gold gold.m2 -o {tmp_path}/r.html"
    case("report-hides-drift-warning", call)
    assert "|retokenized" in open_page(tmp_path / "r.html").inner_text("#about")
    case("report-hides-drift-warning", f"{call} --no-retokenize")
    assert "--retokenize" in open_page(tmp_path / "r.html").inner_text("#warnings")


def made_up_chinese(count, start=0):
    """The particle after a verb is the wrong one, and the same after a person is right."""
    people, verbs, ways = "我你他她", "跑走写说唱吃飞", "快慢好多"
    for at in range(start, start + count):
        left, right = (
            people[at % 4] + verbs[at % 7],
            f"很{ways[at // 4 % 4]}，{people[at % 3]}的第{at}次。",
        )
        yield f"{left}的{right}", f"{left}得{right}"


def test_pairs_in_a_spreadsheet_are_enough_to_train_correct_score_and_report(
    rerank, write, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    for name, pairs in [("train", made_up_chinese(200)), ("dev", made_up_chinese(40, 200))]:
        write(f"{name}.csv", "原句,修改后\n" + "".join(f"{a},{b}\n" for a, b in pairs))
    write("native.txt", "".join(right for _, right in made_up_chinese(50)) + "\n")
    train = "train system train.csv --dev dev.csv --native native.txt --raw --parser none -o m"
    assert rerank(*train.split()).status == 0
    assert Model("m").language == "zh"
    assert "language: zh" in rerank("info", "m").out
    assert rerank("tune", "-m", "m", "--dev", "dev.csv", "--raw", "-o", "tuned").status == 0
    assert Model("tuned").language == "zh"
    assert Corrector("m").correct("她唱的很好。\n你 好").text == "她唱得很好。\n你 好"
    source, right = (
        write(name, "\n".join(texts) + "\n")
        for name, texts in zip(["s", "r"], zip(*made_up_chinese(5, 300), strict=True), strict=True)
    )
    write("out", rerank("correct", source, "-m", "m").out)
    pairs = ["--source", source, "--ref", right, "--raw"]
    assert json.loads(rerank("score", "out", *pairs, "--json").out)["score"] == 100
    write("edits", rerank("select-edits", "out", "--source", source, "--raw", "--to", "jsonl").out)
    assert rerank("report", "out", "edits", *pairs, "-m", "m", "-o", "r.html").status == 0


def test_a_model_keeps_the_language_that_it_was_given(rerank, write, tmp_path):
    pairs = [(f"Er gehen {n} Mal heim.", f"Er geht {n} Mal heim.") for n in range(30)]
    gold = write("gold.csv", "src;tgt\n" + "".join(f"{a};{b}\n" for a, b in pairs))
    a, b = (write(name, "".join(f"{own[at]}\n" for own in pairs)) for at, name in enumerate("ab"))
    rerank(
        "train", "combiner", a, b, "--gold", gold, "--raw", "--language", "de", "-o", tmp_path / "m"
    )
    assert Model(tmp_path / "m").language == "de"
    source, one, two = (
        write("s", "Wie geht's dir\n"),
        write("a", "Wie geht's dir?\n"),
        write("b", "Wie geht's dir?\n"),
    )
    found = rerank(
        "combine", one, two, "--source", source, "--raw", "-m", tmp_path / "m", "--to", "m2"
    )
    assert found.out.startswith("S Wie geht's dir\n")  # English would part the 's.


def test_the_column_that_is_scored_is_no_reference(rerank, write):
    path = write("t.csv", "Original,Corrected,GPT correction\nHe go.,He goes.,He went.\n")
    found = rerank(
        "score", path, "--gold", path, "--raw", "--text-column", "GPT correction", "--json"
    )
    assert json.loads(found.out)["score"] == 0


def test_an_oracle_takes_ordinary_references(rerank, write):
    lists = write("lists.csv", "source,hyp 1,hyp 2\n他跑的很快。,他跑的很快啊。,他跑得很快。\n")
    gold = write("gold.csv", "source,target\n他跑的很快。,他跑得很快。\n")
    assert rerank("rank", lists, "--raw", "--gold", gold).out == "他跑得很快。\n"


def test_essays_are_paired_by_id_and_a_second_annotator_may_lack_some(rerank, write):
    def essays(name, **texts):
        return write(name, "".join(f"### essay_id = {k}\n{text}\n\n" for k, text in texts.items()))

    source = essays("orig.md", a="Han gå hem.\n\nDet är sent.", b="Vi är här")
    first = essays("ref1.md", b="Vi är här.", a="Han går hem.\n\nDet är sent.")
    pairs = ["--source", source, "--ref", first, "--ref", essays("ref2.md", b="Vi är här!")]
    output = essays("hypo.md", a="Han går hem.\n\nDet är sent.", b="Vi är här!")
    found = json.loads(rerank("score", output, *pairs, "--json").out)
    assert (found["correct"], found["proposed"], found["gold"]) == (2, 2, 2)


def test_what_nobody_could_annotate_is_not_scored(rerank, write):
    gold = write(
        "gold",
        "1\t他跑的很快。\t他跑得很快。\n2\t天气是的很吗。\t无法标注\n3\t我喜欢喝茶。\t没有错误\n",
    )
    output = write("out", "他跑得很快。\n天气很好吗。\n我喜欢喝茶。\n")
    found = rerank(
        "score", output, "--gold", gold, "--metric", "errant", "--by", "sentence", "--json"
    )
    assert [(r["id"], r["score"]) for r in map(json.loads, found.out.splitlines())] == [
        ("1", 100),
        ("3", 100),
    ]


@pytest.mark.shared
def test_cherrants_counts(rerank, data):
    def counts(output, gold):
        files = [data / "chinese" / output, "--gold", data / "chinese" / gold]
        return json.loads(rerank("score", *files, "--metric", "errant", "--json").out)

    demo = counts("demo.hyp.m2.char", "demo.ref.m2.char")
    assert (demo["correct"], demo["proposed"], demo["gold"]) == (8, 8 + 19, 8 + 35)
    assert counts("example_pred_dev.txt", "MuCGEC_dev.txt")["score"] == pytest.approx(36.22, abs=1)


@pytest.mark.shared
def test_the_untokenised_czech_source_has_no_edits(rerank, data):
    files = [data / "czech/nine/source.raw.txt", "--gold", data / "czech/nine/gold.m2"]
    assert json.loads(rerank("score", *files, "--retokenize", "--json").out)["proposed"] == 0
