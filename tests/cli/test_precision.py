import json
from random import Random

import pytest

from rerank.metrics import M2
from rerank.text import AnnotatedSentence, format_m2

RATES = {"red": 0.2, "fish": 0.4, "swim": 0.6, "under": 0.8, "boats": 0.97}


@pytest.fixture
def gold(tmp_path, monkeypatch, write):
    """Each word is a right correction of "it" at its own rate."""
    monkeypatch.chdir(tmp_path)
    random = Random(0)
    for part in ("dev", "test"):
        words = random.choices(list(RATES), k=2000)
        pairs = [(f"see it {n} .", f"see {word} {n} .") for n, word in enumerate(words)]
        sentences = [
            AnnotatedSentence.from_references(source, [text if is_right else source])
            for (source, text), word in zip(pairs, words, strict=True)
            for is_right in [random.random() < RATES[word]]
        ]
        write(f"{part}.m2", "".join(map(format_m2, sentences)))
        for name in "ab":
            write(f"{name}.{part}.txt", "".join(text + "\n" for _, text in pairs))
    return sentences


@pytest.mark.parametrize(
    ("part", "command", "names"), [("edits", "select-edits", "a"), ("combiner", "combine", "ab")]
)
def test_a_precision_holds_on_other_sentences(gold, rerank, part, command, names):
    dev, test = ([f"{name}.{which}.txt" for name in names] for which in ("dev", "test"))
    assert rerank("train", part, *dev, "--gold", "dev.m2", "-o", "model").status == 0
    call = [command, *test, "--source", "test.m2", "-m", "model", "--precision"]
    for wanted in (0.65, 0.77, 0.86):
        score = M2().score(rerank(*call, wanted).out.splitlines(), gold)
        assert score.precision / 100 == pytest.approx(wanted, abs=0.06)
    assert "reached on dev is 0.9" in rerank(*call, 1).err


@pytest.mark.parametrize(
    ("command", "fix"),
    [
        ("correct a.test.txt", "train system"),
        ("select-edits a.test.txt --source test.m2", "train edits"),
        ("combine a.test.txt b.test.txt --source test.m2", "train combiner"),
    ],
)
def test_a_precision_that_is_not_calibrated_is_refused(gold, rerank, command, fix):
    result = rerank(*command.split(), "--precision", 0.8)
    assert (result.status, result.out) == (2, "")
    assert fix in " ".join(result.err.split())


@pytest.mark.parametrize("trained", [False, True])
def test_correct_makes_fewer_edits_at_a_higher_threshold(rerank, examples, example_model, trained):
    text = rerank("convert", examples / "test.tsv", "--to", "source").out

    def count(threshold):
        options = ["--threshold", threshold, "--to", "jsonl", *["-m", example_model] * trained]
        lines = rerank("correct", *options, stdin=text).out.splitlines()
        return sum(len(json.loads(line)["edits"]) for line in lines)

    assert count(0.2) > count(0.999)
