"""Each reader against a count of the file's own lines."""

import gzip
import html
import math
import re

import pytest

from rerank.nbest import ListOptions
from rerank.nbest.reading import read_lists
from rerank.text.files.inputs import TextFile

pytestmark = pytest.mark.shared


def read(path):
    options = ListOptions(retokenize=False)
    return list(read_lists(TextFile(path), None, options, need_sources=False))


@pytest.mark.parametrize(
    "name",
    [
        "nbest/moses/mert-example.nbest",
        "nbest/moses/regression.nbest.gz",
        "nbest/moses/scorer-test.nbest.gz",
        "nbest/marian/wmt16.nbest",
        "nbest/marian/word-scores.nbest",
        "moses/outputs/fce-dev.10best.gz",
    ],
)
def test_moses_and_marian(data, name):
    content = (data / name).read_bytes()
    lines = (gzip.decompress(content) if name.endswith(".gz") else content).decode().splitlines()
    rows = [line.split("|||") for line in lines]
    lists = read(data / name)
    found = [(n, h.text, h.score) for n, nbest in enumerate(lists) for h in nbest.hypotheses]
    assert sorted(found) == sorted(
        (
            int(r[0]),
            html.unescape(r[1].replace("@@ ", "").replace("@-@", "-")).strip(),
            float(r[-1]),
        )
        for r in rows
    )
    numbers = [float(word) for word in rows[0][-2].split() if word[-1] not in ":="]
    assert list(lists[0].hypotheses[0].features.values()) == numbers


def test_fairseq(data):
    path = data / "nbest/fairseq/generate.log"
    lines = re.findall(r"^H-(\d+)\t(\S+)\t", path.read_text(), re.MULTILINE)
    lists = read(path)
    found = [(n, h.score) for n, nbest in enumerate(lists) for h in nbest.hypotheses]
    assert sorted(found) == sorted((int(n), float(score) * math.log(2)) for n, score in lines)
    assert (lists[3511].source, lists[3511].best) == ("es ist schrecklich .", "it 's reassuring .")


def test_opennmt(data):
    path = data / "nbest/opennmt/beam12.log"
    lists = read(path)
    assert [nbest.source for nbest in lists] == re.findall(r"SENT \d+: (.*)", path.read_text())
    assert {len(nbest.hypotheses) for nbest in lists} == {12}
    assert lists[0].hypotheses[0].score == -3.78


@pytest.mark.parametrize(("name", "size"), [("conll14", 1312), ("conll13-cleaned", 1381)])
def test_t5(data, name, size):
    assert [len(n.hypotheses) for n in read(data / f"nbest/t5/{name}.5best.jsonl")] == [5] * size
