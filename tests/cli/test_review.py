import csv
import json
import re
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from random import Random

import numpy as np
import pytest
from made_up_systems import make_systems
from sklearn.linear_model import LogisticRegression

from rerank.combine.review.belief import Belief

QUALITIES = {"wild": (0.5, 0.5), "wilder": (0.5, 0.6), "wildest": (0.5, 0.7), "good": (0.9, 0.02)}
FILES = [f"{name}.txt" for name in QUALITIES]
POOL = [*FILES, "--source", "source.txt"]


@pytest.fixture
def gold(tmp_path, monkeypatch, write):
    """The systems spoil words alike, in a language that no witness knows."""
    monkeypatch.chdir(tmp_path)
    rows, sentences = make_systems(300, QUALITIES)

    def foreign(texts):
        return "".join(re.sub(r"\b(?=\w)", "q", text) + "\n" for text in texts)

    write("source.txt", foreign(row.source for row in rows))
    write("ref.txt", foreign(sentence.reference(0) for sentence in sentences))
    for name in QUALITIES:
        write(f"{name}.txt", foreign(row.outputs[name] for row in rows))
    return (tmp_path / "ref.txt").read_text().splitlines()


def is_right(gold, line, before, after):
    triples = zip(before.split(), after.split(), gold[int(line) - 1].split(), strict=True)
    return all(new == right for old, new, right in triples if old != new)


def answered(gold, table):
    rows = list(csv.reader(table.splitlines()))
    return [rows[0], *([*row[:3], "yes" if is_right(gold, *row[:3]) else "no"] for row in rows[1:])]


def save(path, rows, **options):
    with path.open("w", newline="", encoding=options.pop("encoding", "utf-8")) as file:
        csv.writer(file, **options).writerows(rows)


def score(rerank, *options):
    assert rerank("combine", *options, "-o", "out.txt").status == 0
    scored = rerank("score", "out.txt", "--source", "source.txt", "--ref", "ref.txt", "--json")
    return json.loads(scored.out)["score"]


def test_fifty_answers_find_the_one_good_system(gold, rerank, tmp_path):
    table = rerank("review", *POOL, "--to", "csv").out
    rows = answered(gold, table)
    assert (rows[0], len({*map(tuple, rows)})) == (["line", "before", "after", "right"], 51)
    save(tmp_path / "answers.csv", rows)
    assert score(rerank, *POOL) < 70 < 90 < score(rerank, *POOL, "--answers", "answers.csv")
    printed = rerank("combine", *POOL, "--answers", "answers.csv").err
    precisions = re.findall(r"(\d+)% \((\d+) to (\d+)\)", printed)
    (weak, _, highest), (good, lowest, _) = (map(int, precisions[i]) for i in (2, 3))
    assert weak < highest < lowest < good
    assert "more answers" in printed


def test_the_table_survives_a_spreadsheet_and_a_further_system(gold, rerank, tmp_path):
    header, *rows = answered(gold, rerank("review", *POOL, "--to", "csv").out)
    save(tmp_path / "clean.csv", [header, *rows])
    Random(0).shuffle(rows)
    saved = [[right.upper(), line, before, after, "a note"] for line, before, after, right in rows]
    saved = [["Right", "Line", "Before", "After", "Notes"], *saved, ["", "1", "x", "y", ""]]
    save(tmp_path / "saved.csv", saved, delimiter=";", encoding="utf-8-sig")
    results = [rerank("combine", *POOL, "--answers", f"{n}.csv") for n in ("clean", "saved")]
    assert results[0] == results[1]
    (tmp_path / "idle.txt").write_text((tmp_path / "source.txt").read_text())
    assert score(rerank, "idle.txt", *POOL, "--answers", "saved.csv") > 90


def test_a_second_review_keeps_the_answers_and_asks_other_questions(gold, rerank, tmp_path):
    first = answered(gold, rerank("review", *POOL, "--to", "csv", "--questions", 20).out)
    save(tmp_path / "answers.csv", first)
    out = rerank("review", *POOL, "--to", "csv", "--questions", 20, "--answers", "answers.csv").out
    second = list(csv.reader(out.splitlines()))
    assert sorted(second[:21]) == sorted(first)
    assert len({tuple(row[:3]) for row in second}) == 41


@pytest.mark.parametrize(
    ("cells", "problem"),
    [
        ({3: "maybe"}, "line 2: expected yes, no or nothing"),
        ({0: "first"}, "line 2: expected the number of a line"),
        ({0: "301"}, "line 301, but there are 300"),
        ({1: "Another text ."}, "give the sources that were reviewed"),
    ],
)
def test_answers_that_do_not_fit_are_refused(gold, rerank, tmp_path, cells, problem):
    rows = answered(gold, rerank("review", *POOL, "--to", "csv").out)
    rows[1] = [cells.get(index, cell) for index, cell in enumerate(rows[1])]
    save(tmp_path / "answers.csv", rows)
    result = rerank("combine", *POOL, "--answers", "answers.csv")
    assert (result.status, result.out, problem in result.err) == (1, "", True), result.err


def test_the_posterior_is_that_of_scikit_learns_regression():
    random = np.random.default_rng(0)
    shares, verdicts = random.integers(0, 2, (60, 3)) * 1.0, random.integers(0, 2, 60) * 1.0
    prior = Belief("abc", np.zeros(4), 2 * np.eye(4), np.ones((1, 4)), np.ones(1))
    rows = np.column_stack([np.ones(60), shares])
    peer = LogisticRegression(C=2, fit_intercept=False, tol=1e-10).fit(rows, verdicts)
    assert prior.updated(shares, verdicts).mean == pytest.approx(peer.coef_[0], abs=1e-5)


SOURCES = '=1+1 he  go, "home".\n</script><b>She</b> have it.\n'


def test_the_page_works_by_keys_survives_a_reload_and_saves_the_table(
    open_page, rerank, write, tmp_path
):
    alpha = write("alpha.txt", SOURCES.replace("go,", "goes,").replace("have", "has"))
    bravo = write("bravo.txt", SOURCES.replace("go,", "going,"))
    pool = [bravo, alpha, "--source", write("source.txt", SOURCES)]
    assert rerank("review", *pool, "-o", tmp_path / "page.html").status == 0
    assert not re.search("alpha|bravo", (tmp_path / "page.html").read_text())
    page = open_page(tmp_path / "page.html")
    page.keyboard.press("s")
    page.keyboard.press("ArrowLeft")
    for number in (1, 2, 3):
        assert f"Question {number} of 3" in page.inner_text("#progress")
        assert page.inner_text("#before") in SOURCES.splitlines()
        page.keyboard.press("n" if page.inner_text("#after ins") == "going" else "y")
        page.reload()
    with page.expect_download() as download:
        page.click("#save")
    download.value.save_as(answers := tmp_path / "answers.csv")
    rows = list(csv.reader(answers.read_text("utf-8-sig").splitlines()))
    assert ["1", '\'=1+1 he  go, "home".', '\'=1+1 he  going, "home".', "no"] in rows
    assert rerank("combine", *pool, "--answers", answers).out == alpha.read_text()


def test_an_llm_answers_and_its_answers_are_called_model_labelled(
    gold, rerank, tmp_path, monkeypatch
):
    class Judge(BaseHTTPRequestHandler):
        def do_POST(self):
            body = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
            after = body["messages"][0]["content"].rpartition("After: ")[2]
            verdict = "**No**, it does not." if re.search(r"z\b", after) else "Yes."
            reply = {"choices": [{"message": {"content": f"<think>yes or no</think>{verdict}"}}]}
            self.send_response(200)
            self.end_headers()
            self.wfile.write(json.dumps(reply).encode())

        def log_message(self, *_):
            pass

    monkeypatch.setenv("RERANK_CACHE", str(tmp_path / "cache"))
    with HTTPServer(("127.0.0.1", 0), Judge) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        options = ["--judge", "chat:mock", "--base-url", f"http://127.0.0.1:{server.server_port}"]
        table = rerank("review", *POOL, *options).out
        server.shutdown()
    header, *rows = csv.reader(table.splitlines())
    assert (header[4], {row[4] for row in rows}) == ("model-labelled by", {"mock"})
    assert [row[:4] for row in rows] == answered(gold, table)[1:]
    (tmp_path / "answers.csv").write_text(table)
    assert "50 model-labelled answers" in rerank("combine", *POOL, "--answers", "answers.csv").err
