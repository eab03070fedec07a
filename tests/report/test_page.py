import csv
import json
import re
import shutil

import pytest
from made_up_systems import make_systems

from rerank.text import format_m2

ATTACK = "</script> <script> window.ran = 1 </script> <img src=x onerror=window.ran=1>"
GOLD = f"""S he go to to school
A 0 1|||CASE|||He|||REQUIRED|||-NONE-|||0
A 1 2|||VERB|||goes|||REQUIRED|||-NONE-|||0
A 2 3|||PREP|||-NONE-|||REQUIRED|||-NONE-|||0

S {ATTACK}

S =1+1 is two

"""


@pytest.fixture
def show(open_page, rerank, tmp_path):
    def run(*arguments):
        assert rerank("report", *arguments, "-o", tmp_path / "report.html").status == 0
        return open_page(tmp_path / "report.html")

    return run


@pytest.fixture
def files(write):
    a = write("a.txt", f"he goes to college\n{ATTACK}\n=1+1 is two\n")
    b = write("b.txt", f"He goes to school\n{ATTACK} <b>\n@SUM(1) is two\n")
    return [a, b, "--gold", write("gold.m2", GOLD)]


def data_of(rerank, tmp_path, *arguments):
    assert rerank("report", *arguments, "-o", tmp_path / "page").status == 0
    return json.loads(
        re.search(r'application/json">(.*?)</script>', (tmp_path / "page").read_text(), re.S)[1]
    )


def test_edits_are_marked_as_worked_on_paper(show, files):
    page = show(*files)
    page.select_option("#system", label="a")
    marks = page.locator("article").first.locator(".mark")
    found = [(mark.get_attribute("class"), mark.text_content()) for mark in marks.all()]
    assert found == [
        ("mark missed", "heHe"),
        ("mark right", "gogoes"),
        ("mark right", "to"),
        ("mark wrong", "schoolcollege"),
    ]
    signs = [mark.evaluate("m => getComputedStyle(m, '::before').content") for mark in marks.all()]
    assert signs == ['"?"', '"✓"', '"✓"', '"✗"']
    assert "66.67" in page.locator("#scores tbody tr").first.inner_text()
    assert page.locator("#overlap tbody tr").first.inner_text().split()[-1] == "67"


def test_markup_in_a_sentence_is_text(show, files):
    page = show(*files)
    assert page.locator(".source").nth(1).inner_text() == ATTACK
    assert page.evaluate("[window.ran, document.images.length]") == [None, 0]


def test_filters_and_search(show, files):
    page = show(*files)

    def numbers():
        return page.locator("article b").all_inner_texts()

    page.select_option("#verdict", "wrong")
    assert numbers() == ["1", "2", "3"]
    page.select_option("#system", label="a")
    assert numbers() == ["1"]
    page.select_option("#type", "VERB")
    assert page.locator("#count").inner_text() == "No sentence matches"
    page.reload()
    page.fill("#search", "sum(")
    assert numbers() == ["3"]


def test_a_long_report_has_pages_curves_and_a_combiners_reasons(show, rerank, write, tmp_path):
    rows, gold = make_systems(200, {"wild": (0.6, 0.4), "wilder": (0.6, 0.5), "good": (0.9, 0.05)})
    systems = [
        write(f"{name}.txt", "".join(f"{r.outputs[name]}\n" for r in rows))
        for name in rows[0].names
    ]
    arguments = [*systems, "--gold", write("gold.m2", "".join(map(format_m2, gold)))]
    rerank("train", "combiner", *arguments, "-o", tmp_path / "model", "--without", "lexical")
    page = show(*arguments, "-m", tmp_path / "model")
    assert page.locator("#curves circle").count() > len(systems) + 1
    page.click("#next")
    assert (page.locator("#count").inner_text(), page.locator("article").count()) == (
        "26 to 50 of 200",
        25,
    )
    page.select_option("#system", label="combined")
    page.locator("#list .right").first.press("Enter")
    assert re.search(
        r"confidence .* weighed most: .*system:good \+", page.locator(".detail").inner_text()
    )


@pytest.mark.parametrize("method", ["1-best", "edits", "ranker"])
def test_each_method_gives_its_reasons(rerank, example_model, examples, tmp_path, method):
    model = shutil.copytree(example_model, tmp_path / "model")
    manifest = json.loads((model / "manifest.json").read_text())
    manifest["parts"]["default"]["settings"]["method"] = method
    manifest["parts"]["ranker"]["settings"]["beats_best"] = True
    (model / "manifest.json").write_text(json.dumps(manifest))
    data = data_of(rerank, tmp_path, "--gold", examples / "test.tsv", "-m", model)
    made = [m for _, [marks], _ in data["sentences"] for m in marks if m[3] != "missed"]
    assert len(made) > 5
    assert sum(sum(effect for _, effect in mark[7]) > 0 for mark in made) > len(made) / 2


def test_scores_and_the_oracle_are_those_of_the_other_commands(
    rerank, example_model, examples, tmp_path
):
    gold, lists, chosen = examples / "dev.tsv", tmp_path / "lists", tmp_path / "chosen"
    rerank("nbest", gold, "-o", lists)
    rerank("select-edits", lists, "--threshold", "0.1", "--to", "jsonl", "-o", chosen)
    listed, selected = data_of(rerank, tmp_path, lists, chosen, "--gold", gold)["systems"]

    def score(*arguments):
        return json.loads(
            rerank("score", "--gold", gold, "--json", stdin=rerank(*arguments).out).out
        )

    for size, found in listed["oracle"]:
        assert found == score("rank", lists, "--gold", gold, "--k", size)["score"]
    assert selected["score"] == score("select-edits", lists, "--threshold", "0.1")["score"]
    assert selected["curve"][0][1] == selected["recall"]


def test_corrections_of_ordinary_text_bring_their_confidences(rerank, write, tmp_path):
    gold = write("gold.tsv", "She have a apple .\tShe has an apple .\n")
    rerank("correct", "She have a apple .", "--to", "jsonl", "-o", tmp_path / "out")
    given = [edit["confidence"] for edit in json.loads((tmp_path / "out").read_text())["edits"]]
    [[_, [marks], _]] = data_of(rerank, tmp_path, tmp_path / "out", "--gold", gold)["sentences"]
    assert [(mark[3], mark[6]) for mark in marks] == [("right", round(c, 3)) for c in given]


def test_an_input_is_not_overwritten(rerank, files):
    assert rerank("report", *files, "-o", files[0]).status == 2


def test_csv_is_safe_in_a_spreadsheet(rerank, files, tmp_path):
    rerank("report", *files, "-o", tmp_path / "page", "--csv", tmp_path / "edits.csv")
    *_, last = csv.DictReader((tmp_path / "edits.csv").read_text().splitlines())
    assert (last["original"], last["replacement"], last["verdict"]) == (
        "'=1+1",
        "'@SUM(1)",
        "wrong",
    )


def test_the_page_shows_what_combine_concludes(show, write):
    rows, gold = make_systems(400, {"good": (0.9, 0.02), "fair": (0.7, 0.05), "idle": (0, 0)})
    files = [write(n, "".join(row.outputs[n] + "\n" for row in rows)) for n in rows[0].names]
    page = show(*files, "--gold", write("gold.m2", "".join(map(format_m2, gold))))
    shown = [row.inner_text().split() for row in page.locator("#reliability tbody tr").all()]
    assert float(shown[0][2]) > float(shown[1][2]) > 0
    assert shown[2] == ["3.", "idle", "0.00", "adds", "nothing"]
