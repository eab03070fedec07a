import logging
import shutil
from dataclasses import replace

import pytest
from choosing import rank, run, scored_edits, select

from rerank import ModelError
from rerank.features import Batch
from rerank.lm import train_language_model
from rerank.metrics import M2
from rerank.storage.update import updating
from rerank.system import (
    DecoderSettings,
    Model,
    TrainingData,
    cached_native,
    selection,
    train_decoder,
    train_system,
    training_data,
)
from rerank.text import AnnotatedSentence, read_corpus


@pytest.fixture
def corpora(examples):
    return [list(read_corpus(examples / name)) for name in ("train.tsv", "dev.tsv")]


@pytest.fixture
def copy(example_model, tmp_path):
    return shutil.copytree(example_model, tmp_path / "copy")


def contents(directory):
    return {path.name: path.read_bytes() for path in directory.iterdir()}


def correct(path, sentences):
    model = Model(path)
    lists = list(model.decoder.nbest(sentences))
    return {
        "edits": [c.text for c in select(replace(model.edit_classifier, beats_best=True), lists)],
        "ranker": [c.text for c in rank(replace(model.ranker, beats_best=True), lists)],
    }


def test_a_stored_model_scores_as_the_one_that_was_trained(corpora, tmp_path, monkeypatch):
    trained, dev = [], corpora[1]

    def keep(*arguments, **options):
        trained.append(selection.train_selection(*arguments, **options))
        return trained[0]

    monkeypatch.setattr("rerank.system.whole_system.train_selection", keep)
    model = train_system(*corpora, tmp_path / "model")
    [(comparison, classifier, ranker)] = trained
    lists = list(model.decoder.nbest(sentence.source for sentence in dev))
    assert scored_edits(model.edit_classifier, lists) == scored_edits(classifier, lists)
    batch = Batch(lists, add_source=True)
    assert model.ranker.scores(batch).tolist() == ranker.scores(batch).tolist()
    assert model.method == comparison.winner
    corrections = run("correct", (sentence.source for sentence in dev), model)
    assert M2().score((c.text for c in corrections), dev).score > 80


def test_the_same_input_gives_the_same_bytes_with_any_threads(example_model, corpora, tmp_path):
    train_system(*corpora, tmp_path / "again", jobs=1)
    assert contents(tmp_path / "again") == contents(example_model)


def test_a_stopped_training_leaves_the_old_model_and_resumes(copy, corpora, monkeypatch, caplog):
    before, smaller = contents(copy), corpora[0][:90]

    def stop(*_, **__):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(selection, "train_edit_classifier", stop)
        with pytest.raises(KeyboardInterrupt):
            train_system(smaller, corpora[1], copy)
    assert before.items() <= contents(copy).items()

    with monkeypatch.context() as patch, caplog.at_level(logging.INFO, "rerank"):
        patch.setattr(training_data, "tune", stop)
        train_system(smaller, corpora[1], copy)
    assert "resuming" in caplog.text
    train_system(smaller, corpora[1], copy.with_name("fresh"))
    assert contents(copy) == contents(copy.with_name("fresh"))


def test_a_new_decoder_outdates_the_classifier_but_breaks_nothing(copy, corpora, caplog):
    (copy / "notes.txt").write_text("mine")
    train_decoder(corpora[0][:90], corpora[1], copy)
    assert "the edits part was trained with the old decoder" in caplog.text
    assert len(correct(copy, ["He go to school ."])["edits"]) == 1
    assert (copy / "notes.txt").exists()
    assert len(list(copy.glob("phrases.*"))) == 1


def test_native_text_and_models_become_features(corpora, write, tmp_path):
    train_language_model(["a b"], order=2).save_arpa(tmp_path / "arpa")
    train_language_model(["c d"], order=3).save(tmp_path / "binary")
    native = [write("one", "e f\n"), tmp_path / "arpa", tmp_path / "binary", write("two", "g\n")]
    models = train_decoder(*corpora, tmp_path / "m", native=native).decoder.language_models
    assert {name: [w for w in "aceg" if w in model] for name, model in models.items()} == {
        "lm": ["a"],
        "native": ["a"],
        "native2": ["c"],
        "native3": ["e", "g"],
    }


def test_two_trainings_cannot_share_a_directory(copy, corpora):
    with updating(copy), pytest.raises(ModelError, match="another training"):
        train_decoder(*corpora, copy)


@pytest.mark.parametrize(
    "role",
    [
        "phrases",
        "lm",
        "classes",
        "words",
        "spelling",
        "rules",
        "sparse",
        "classifier",
        "ranker",
        "lexicon",
        "manifest",
    ],
)
@pytest.mark.parametrize("damage", ["cut", "altered", "missing"])
def test_a_damaged_file_is_refused_by_name(copy, role, damage):
    path = min(copy.glob(f"{role}.*"))
    whole = path.read_bytes()
    middle = len(whole) // 2
    path.write_bytes(whole[:middle] + (b"\xff" * 8 + whole[middle + 8 :]) * (damage == "altered"))
    if damage == "missing":
        path.unlink()
    with pytest.raises(ModelError, match=path.name):
        correct(copy, ["a"])


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"format": 1', '"format": 2', "upgrade rerank-gec"),
        ('"table_limit": 12', '"table_limit": "x"', "the decoder part is damaged"),
        ('"phrase-penalty"', '"future"', "no feature named future"),
        ('"rank"', '["rank"]', "the edits part is damaged"),
        ('"phrases.', '"../phrases.', "damaged"),
    ],
)
def test_a_manifest_that_cannot_be_honoured_is_refused(copy, old, new, message):
    manifest = copy / "manifest.json"
    manifest.write_text(manifest.read_text().replace(old, new))
    with pytest.raises(ModelError, match=message):
        correct(copy, ["a"])


@pytest.mark.shared
@pytest.mark.slow
def test_the_fce_system_on_the_half_of_dev_that_it_was_not_tuned_on(data, tmp_path):
    train, both = (
        list(read_corpus(data / f"fce/m2/fce.{part}.gold.bea19.m2")) for part in ("train", "dev")
    )
    dev, test = both[:1100], both[1100:]
    model = train_system(
        train, dev, tmp_path / "fce", settings=DecoderSettings(folds=2, most_held_out=8000)
    )
    lists = list(model.decoder.nbest(sentence.source for sentence in test))
    first = M2().score((nbest.hypotheses[0].text for nbest in lists), test).score
    selected = M2().score((c.text for c in select(model.edit_classifier, lists)), test).score
    assert first >= 47  # Moses scores 41 on all of dev, which it was tuned on.
    assert selected >= first - 1.5  # On so few sentences, a point is chance.


def test_the_folds_of_a_large_corpus_share_a_decoder_that_saw_none_of_them(
    corpora, monkeypatch, tmp_path
):
    monkeypatch.setattr("rerank.system.training_data._LARGE", 50)
    monkeypatch.setattr("rerank.system.training_data._HELD_OUT_OF_LARGE", 40)
    corpus = [AnnotatedSentence.from_references(f"w{n} go", [f"w{n} goes"]) for n in range(200)]
    whole, folds = TrainingData(corpus).decoders(DecoderSettings())
    held = {sentence.source.split()[0] for fold in folds for sentence in fold.gold}
    assert (len(folds), len(held), len({fold.decoder for fold in folds})) == (4, 40, 1)
    assert {f"w{n}" for n in range(200) if not folds[0].decoder.table.options(f"w{n}")} == held
    assert all(map(whole.table.options, held))
    assert train_system(*corpora, tmp_path / "model").parts["decoder"].dev["score"] > 30


def test_native_models_are_estimated_once_for_the_same_text(write, tmp_path, caplog):
    def estimates():
        caplog.clear()
        with caplog.at_level("INFO", "rerank"):
            models = cached_native(tmp_path / "kept", [tmp_path / "native"])
        return "estimating" in caplog.text, "town" in models.language_models["native"]

    write("native", "The street is quiet .\n")
    assert (estimates(), estimates()) == ((True, False), (False, False))
    write("native", "The old town is quiet .\n")
    assert estimates() == (True, True)


def test_parts_share_the_files_that_they_have_in_common(example_model):
    model = Model(example_model)
    own = model.decoder.language_models["lm"]
    assert model.edit_classifier.resources.language_models["lm"] is own
    assert model.ranker.resources.language_models["lm"] is own
