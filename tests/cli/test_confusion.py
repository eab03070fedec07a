import json
import logging

import pytest
from made_up_english import learner_corpus, native_text, treebank

from rerank._native import TAGS
from rerank.text import format_m2, read_corpus

TRAIN = ["train", "confusion", "sample.m2", "--native", "native.txt", "--treebank", "tags.txt"]


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch, write):
    monkeypatch.chdir(tmp_path)
    write("native.txt", "".join(f"{sentence}\n" for sentence in native_text()))
    write("tags.txt", "\n".join("".join(f"{w}\t{t}\n" for w, t in s) for s in treebank()))
    write("sample.m2", "".join(map(format_m2, learner_corpus())))
    seen = {sentence.source for sentence in learner_corpus()}
    dev = [sentence for sentence in learner_corpus(120, seed=5) if sentence.source not in seen]
    write("dev.m2", "".join(map(format_m2, dev)))
    write("l1.tsv", "id\tl1\n" + "".join(f"0\t{s.l1}\n" for s in learner_corpus()))


def test_the_part_corrects_alone_with_priors_of_any_language(rerank, tmp_path):
    for jobs in "12":
        assert rerank(*TRAIN, "--languages", "l1.tsv", "-o", jobs, "--jobs", jobs).status == 0
    assert (tmp_path / "1/manifest.json").read_text() == (tmp_path / "2/manifest.json").read_text()

    def edits(*options):
        result = rerank(
            "correct",
            "The dogs waits for an apple. The owl looks at pear.",
            "-m",
            "1",
            "--to",
            "jsonl",
            *options,
        )
        records = list(map(json.loads, result.out.splitlines()))
        assert (
            " ".join(record["text"] for record in records)
            == "The dogs wait for an apple. The owl looks at a pear."
        )
        return [edit["confidence"] for record in records for edit in record["edits"]], result.err

    assert edits("--l1", "ru")[0] != edits()[0]
    unknown = rerank("correct", "A b.", "-m", "1", "--l1", "xx")
    assert (unknown.status, unknown.out, "no writers of xx" in unknown.err) == (2, "", True)
    next(tmp_path.glob("1/confusion.*")).write_bytes(b"PK")
    assert "damaged" in rerank("correct", "A b.", "-m", "1").err


def test_no_task_and_no_teacher_is_left_out(rerank):
    assert "needs a tagger" in rerank(*TRAIN[:5], "-o", "m").err
    assert "not both" in rerank(*TRAIN, "--parser", "spacy", "-o", "m").err


def test_a_users_own_set_needs_no_tagger(rerank):
    assert (
        rerank(*TRAIN[:5], "--parser", "none", "--set", "in,for,at,on,about", "-o", "m").status == 0
    )
    assert (
        rerank("correct", "The owl looks in water.", "-m", "m").out == "The owl looks at water.\n"
    )
    assert (
        "needs a tagger"
        in rerank(*TRAIN[:5], "--parser", "none", "--tasks", "articles", "-o", "m").err
    )


def test_it_proposes_edits_to_select_edits_and_combine(rerank, write):
    rerank(*TRAIN, "-o", "m")
    source, system = (
        write("s", "Teh dog waits in water .\n"),
        write("a", "The dog waits in water .\n"),
    )
    for command in ("select-edits", "combine"):
        result = rerank(command, system, "--source", source, "--confusion", "m")
        assert result.out == "The dog waits for water .\n"
    idle = write("idle", rerank("convert", "dev.m2", "--to", "source").out)
    table = rerank("train", "combiner", idle, "--confusion", "m", "--gold", "dev.m2", "-o", "c").out
    assert table.splitlines()[2].startswith("confusion")
    combined = rerank(
        "combine", f"idle={source}", "--source", source, "--confusion", "m", "-m", "c"
    )
    assert "waits for" in combined.out


def test_an_edit_classifier_keeps_the_features_that_it_was_trained_with(rerank, write, tmp_path):
    """Each list has the reference and a wrong rival, in either order."""
    rerank(*TRAIN, "-o", "m")
    gold, lines = list(read_corpus("sample.m2")), []
    for number, sentence in enumerate(gold):
        words = sentence.source.split()
        texts = [sentence.reference(0), " ".join([*words[:3], "of", *words[4:]])]
        lines.append(json.dumps({"hypotheses": texts[:: 1 if number % 3 else -1]}) + "\n")
    write("lists", "".join(lines))
    rest = "rank,votes,agreement,lexical,shape,neighbours,tags,heads"
    for part in ("edits", "ranker"):
        assert (
            rerank(
                "train", part, "lists", "--gold", "sample.m2", "-o", "m", "--without", rest
            ).status
            == 0
        )
    parts = json.loads((tmp_path / "m/manifest.json").read_text())["parts"]
    assert parts["edits"]["settings"]["features"] == ["confusion"]
    assert "confusion:odds" in parts["ranker"]["settings"]["columns"]
    chosen = rerank("select-edits", "lists", "--source", "sample.m2", "-m", "m").out.splitlines()
    assert sum(text == s.reference(0) for text, s in zip(chosen, gold, strict=True)) > 0.95 * len(
        gold
    )


def test_train_system_asks_dev_whether_they_help(rerank):
    result = rerank(
        "train",
        "system",
        *TRAIN[2:],
        "--dev",
        "dev.m2",
        "-o",
        "m",
        "--folds",
        "2",
        "--features",
        "plain",
    )
    assert "without their features" in result.err
    assert "the model's stage is" in result.err
    for stage in ("before", "after", "alone"):
        assert (
            rerank("correct", "The owl looks in water.", "-m", "m", "--stage", stage).out
            == "The owl looks at water.\n"
        )


def test_errors_and_noise(rerank, tmp_path):
    options = [
        "--treebank",
        "tags.txt",
        "--languages",
        "l1.tsv",
        "--l1",
        "ru",
        "--tasks",
        "articles",
    ]
    tables = rerank("corpus", "errors", "sample.m2", *options).out.split("\n\n")
    assert [table.split()[:2] for table in tables] == [
        ["articles:", "right"],
        ["articles:", "written"],
    ]
    rerank(
        "corpus",
        "noise",
        "native.txt",
        "--like",
        "sample.m2",
        *options,
        "--to",
        "m2",
        "-o",
        "noisy",
    )
    noisy = list(read_corpus("noisy"))
    assert [sentence.reference(0) for sentence in noisy] == native_text()
    assert 60 < sum(bool(sentence.annotations[0]) for sentence in noisy) < 300


def test_a_parser_teaches_the_tagger_once(spacy_parser, examples, caplog):
    from rerank.system.confusion import find_tagger

    caplog.set_level(logging.INFO, "rerank")
    corpus = list(read_corpus(examples / "train.tsv"))
    taggers = [find_tagger(None, spacy_parser, corpus) for _ in range(2)]
    texts = [tagger.read(["He goes to the school ."]) for tagger in taggers]
    tags = [[TAGS[tag] for tag in text.tags()[1:-1]] for text in texts]
    assert tags == [["PRP", "VBZ", "IN", "DT", "NN", "."]] * 2
    assert caplog.text.count("teaching") == 1
