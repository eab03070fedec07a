"""The options of `train decoder`, and `tune`."""

import json
import shutil
import sys

import pytest

from rerank import RerankError
from rerank.lm import train_language_model
from rerank.system import (
    FEATURES,
    DecoderSettings,
    Model,
    TrainingData,
    choose_features,
    train_decoder,
)
from rerank.text import read_corpus

TAGS = "the\tDT\na\tDT\nis\tVBZ\ngo\tVB\ngoes\tVBZ\nschool\tNN\n"


@pytest.fixture
def train(rerank, examples, tmp_path):
    def train(*options, corpus=examples / "train.tsv"):
        files = (corpus, "--dev", examples / "dev.tsv", "-o", tmp_path / "model")
        return rerank("train", "decoder", *files, *options)

    return train


def manifest(model):
    return json.loads((model / "manifest.json").read_text())["parts"]


def test_every_feature_is_stored_and_reported(train, rerank, write, tmp_path):
    native = write("native", "The neighbourhood is quiet .\nA neighbourhood was built .\n" * 2)
    status = train("--features", "all", "--tags", write("tags", TAGS), "--native", native).status
    weights = Model(tmp_path / "model").decoder.weights
    listed = json.loads(
        rerank("nbest", "-m", tmp_path / "model", stdin="He go to the libary .\n").out
    )
    assert status == 0
    assert {"native", "deletions", "rule-odds", *choose_features("all")} - {*weights} == {
        "edit-counts",
        "rules",
    }
    assert "He goes to the library ." in [h["text"] for h in listed["hypotheses"]]
    for hypothesis in listed["hypotheses"]:
        weighted = sum(weights[name] * value for name, value in hypothesis["features"].items())
        assert weighted == pytest.approx(hypothesis["score"], abs=1e-4)


def test_the_help_names_every_optional_feature(rerank):
    text = "".join(rerank("train", "decoder", "--help").out.split())
    assert [name for name in FEATURES if name not in text] == list(choose_features("plain"))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("plain,osm", {"word-penalty", "phrase-penalty", "osm"}),
        ("E0 rules -E0", {"rules"}),
        ("+osm,-rules", {*choose_features("default"), "osm"} - {"rules"}),
    ],
)
def test_features_are_chosen_left_to_right(text, expected):
    assert set(choose_features(text)) == expected


def test_algorithm_1_with_mert_reports_the_spread_of_its_runs(train, tmp_path):
    options = "--optimizer mert --runs 3 --separate-folds --error-rate 0.2 --no-adapt"
    result = train(*options.split())
    dev = manifest(tmp_path / "model")["decoder"]["dev"]
    assert "mert cannot learn sparse weights" in result.err
    assert f"3 runs on dev: from {dev['runs_min']:.2f} to {dev['runs_max']:.2f}" in result.err
    assert "dev set" not in result.err


@pytest.mark.parametrize(
    ("options", "status", "message"),
    [
        ("--features plain,osn", 2, "no decoder feature named"),
        ("--features +tag-lm", 1, "--tags"),
        ("--folds 1", 2, "at least two"),
        ("--folds 0 --no-adapt", 2, "need --folds"),
        ("--error-rate 15", 2, "such as 0.15"),
        ("--error-rate 1", 1, "no sentence has an error rate"),
    ],
)
def test_settings_that_cannot_work_leave_no_model(train, tmp_path, options, status, message):
    result = train(*options.split())
    assert (result.status, message in result.err) == (status, True)
    assert not (tmp_path / "model").exists()


def test_empty_and_very_long_pairs_are_skipped_and_counted(train, examples, write):
    odd = f"\tnothing\n{'long ' * 201}\tshort\n"
    result = train(corpus=write("odd.tsv", (examples / "train.tsv").read_text() + odd))
    assert (result.status, "over 200 tokens: 2" in result.err) == (0, True)


def test_a_kenlm_binary_is_kept_in_the_model_and_rescores(train, rerank, tmp_path, monkeypatch):
    # The package cannot write its binary form, so an ARPA file is passed off as one.
    theirs = train_language_model(["He goes to school .", "She is here ."], order=3)
    theirs.save_arpa(tmp_path / "kenlm")
    monkeypatch.setattr("rerank.lm.kenlm._MAGIC", b"\\data\\")
    assert train("--native", tmp_path / "kenlm").status == 0
    (tmp_path / "kenlm").unlink()
    listed = json.loads(rerank("nbest", "-m", tmp_path / "model", stdin="He go home .\n").out)
    texts, values = zip(
        *((h["text"], h["features"]["native"]) for h in listed["hypotheses"]), strict=True
    )
    assert values == pytest.approx(theirs.score(texts), abs=1e-3)
    assert list(Model(tmp_path / "model").decoder.rescorers) == ["native"]


def test_a_kenlm_binary_that_cannot_be_read_is_explained(train, write, monkeypatch):
    path = write("kenlm", b"mmap lm http://kheafield.com/code format version 5\n\0" + bytes(99))
    assert "kenlm cannot read this model" in train("--native", path).err
    monkeypatch.setitem(sys.modules, "kenlm", None)
    assert "rerank-gec[kenlm]" in train("--native", path).err


@pytest.mark.parametrize("in_place", [True, False])
def test_tune_adapts_a_model_to_other_text(
    rerank, example_model, examples, write, tmp_path, in_place
):
    old = shutil.copytree(example_model, tmp_path / "old")
    new = old if in_place else tmp_path / "new"
    pairs = [line.split("\t") for line in (examples / "train.tsv").read_text().splitlines()[1:]]
    # An annotator who accepts every mistake but those in articles.
    lines = [f"{s}\t{t if ' an ' in t else s}\n" for s, t in pairs] * 3
    gold = write("lenient.tsv", "".join(lines))

    def score(model):
        output = rerank("nbest", gold, "-m", model, "--k", "1").out
        return json.loads(rerank("score", "--gold", gold, "--json", stdin=output).out)["score"]

    result = rerank("tune", "-m", old, "--dev", gold, *([] if in_place else ["-o", new]))
    assert score(new) > score(example_model) + 20
    assert "the edits part was trained with the old decoder" in result.err
    assert Model(new).edit_classifier.threshold == Model(example_model).edit_classifier.threshold
    assert in_place or manifest(old) == manifest(example_model)


def test_tuning_on_the_training_corpus_is_refused(train, rerank, examples, tmp_path):
    result = train(corpus=examples / "dev.tsv")
    assert (result.status, "19 of the 19 dev sentences with errors" in result.err) == (1, True)
    train()
    result = rerank("tune", "-m", tmp_path / "model", "--dev", examples / "train.tsv")
    assert (result.status, "training corpus" in result.err) == (1, True)
    assert "flatters" in rerank("tune", "-m", tmp_path / "model", "--dev", examples / "dev.tsv").err


def test_tune_does_not_overwrite_another_model(train, rerank, example_model, examples, tmp_path):
    train(corpus=examples / "test.tsv")
    before = manifest(tmp_path / "model")
    result = rerank(
        "tune", "-m", example_model, "--dev", examples / "dev.tsv", "-o", tmp_path / "model"
    )
    assert (result.status, manifest(tmp_path / "model")) == (1, before)


def test_fill_up_gives_options_that_the_corpus_lacks(train, rerank, write, tmp_path):
    other = write("other.tsv", "a wug ran\ta blicket ran\nthe wug sat\tthe blicket sat\n")
    assert train("--fill-up", other, "--features", "plain").status == 0
    listed = json.loads(rerank("nbest", "-m", tmp_path / "model", stdin="wug\n").out)
    assert {h["text"]: h["features"]["provenance"] for h in listed["hypotheses"]}["blicket"] == 1
    assert "no usable pairs" in train("--fill-up", write("long.tsv", "a " * 201 + "\tb\n")).err


def test_the_classifier_and_the_joint_model_are_stored_and_run_without_their_trainers(
    examples, tmp_path, monkeypatch
):
    corpus, dev = (list(read_corpus(examples / name)) for name in ("train.tsv", "dev.tsv"))
    settings = DecoderSettings(features=choose_features("plain,vw-edits,nnjm"), folds=0)
    trained = TrainingData(corpus).tuned(dev, settings).decoder
    train_decoder(corpus, dev, tmp_path / "model", settings=settings, jobs=1)
    for name in ("torch", "vowpalwabbit"):
        monkeypatch.setitem(sys.modules, name, None)
    sources = [sentence.source for sentence in dev]
    lists = list(Model(tmp_path / "model").decoder.nbest(sources))
    assert lists == list(trained.nbest(sources))
    assert all(len({h.features[n] for h in lists[0].hypotheses}) > 1 for n in ("vw", "nnjm"))
    with pytest.raises(RerankError, match=r"rerank-gec\[vw\]"):
        train_decoder(corpus, dev, tmp_path / "other", settings=settings)
