import logging
import re
import shutil
import subprocess
import sys

import numpy as np
import pytest
from made_up_encoder import agreement_lists

from rerank.errors import InputError, ModelError
from rerank.lm import NeuralLanguageModel
from rerank.neural import VerifierSettings
from rerank.system import Model, train_verifier
from rerank.system.verifier_examples import as_examples
from rerank.text import Edit, apply_edits, extract_edits, read_corpus


def first_edits(lists):
    return [(nbest.source, extract_edits(nbest.source, nbest.best)) for nbest in lists]


def test_it_learns_what_only_the_context_shows(verifier_model):
    assert accuracy(Model(verifier_model)) > 0.95


def test_a_stopped_training_resumes_to_the_same_model_on_any_threads(
    tiny_encoder, tmp_path, monkeypatch, caplog
):
    from rerank.neural.verifier import regime, training

    monkeypatch.setattr(regime, "ON_CPU", regime.ON_CPU._replace(seconds_a_save=0))
    data, settings = agreement_lists(0, 100), VerifierSettings(tiny_encoder, 6)
    whole = train_verifier(*data, tmp_path / "whole", settings, jobs=1)
    step = training._State.step

    def stopping(state, *arguments):
        if state.done == 8:
            raise KeyboardInterrupt
        step(state, *arguments)

    with monkeypatch.context() as patch:
        patch.setattr(training._State, "step", stopping)
        with pytest.raises(KeyboardInterrupt):
            train_verifier(*data, tmp_path / "stopped", settings, jobs=2)
    assert len(list((tmp_path / "stopped").glob("verifier-checkpoint*"))) == 1
    with caplog.at_level(logging.INFO, "rerank"):
        resumed = train_verifier(*data, tmp_path / "stopped", settings, jobs=2)
    assert re.search(r"resuming the verifier at step 8", caplog.text)
    assert resumed.parts == whole.parts
    assert {p.name for p in resumed.path.iterdir()} == {p.name for p in whole.path.iterdir()}


def accuracy(model):
    lists, gold = agreement_lists(1, 100)
    right = [nbest.best == own.reference(0) for nbest, own in zip(lists, gold, strict=True)]
    return np.mean((model.verifier.log_odds(first_edits(lists)) > 0) == right)


@pytest.mark.parametrize(("low_rank", "bfloat16"), [(True, True), (False, False), (False, True)])
def test_it_learns_in_the_regimes_of_other_machines(
    tiny_encoder, tmp_path, monkeypatch, low_rank, bfloat16
):
    from rerank.neural.verifier import regime

    chosen = regime.ON_CPU if low_rank else regime.ON_GPU._replace(device="cpu", shard_tokens=640)
    chosen = chosen._replace(bfloat16=bfloat16, encoder_rate=3e-6)
    monkeypatch.setattr(regime, "choose_regime", lambda _: chosen)
    settings = VerifierSettings(tiny_encoder, 30)
    assert accuracy(train_verifier(*agreement_lists(0, 400), tmp_path / "m", settings)) > 0.95


def test_synthetic_errors_teach_what_a_small_corpus_cannot(tiny_encoder, tmp_path):
    native = tmp_path / "native.txt"
    native.write_text("".join(s.reference(0) + "\n" for s in agreement_lists(2, 3000)[1]))
    data, plain = agreement_lists(0, 60), VerifierSettings(tiny_encoder, 2)
    settings = VerifierSettings(tiny_encoder, 2, synthetic=14_000)
    assert accuracy(train_verifier(*data, tmp_path / "plain", plain)) < 0.7
    assert accuracy(train_verifier(*data, tmp_path / "m", settings, native=[native])) > 0.9


def test_synthetic_examples_have_the_corpuss_errors_at_its_rate_and_true_labels():
    from rerank.neural.verifier.synthetic import Corrupter

    corpus = as_examples(*agreement_lists(0, 1000))
    correct = [sentence.reference(0) for sentence in agreement_lists(1, 1000)[1]]
    made = list(Corrupter(corpus).examples(correct, 0))
    assert [apply_edits(example.source, example.gold) for example in made] == correct
    disagree = sum(e.source.startswith("he") == ("go" in e.source.split()) for e in made)
    assert 400 < disagree < 600
    for example in made:
        pairs = zip(example.edits, example.right, strict=True)
        assert all(right == (edit in example.gold) for edit, right in pairs)
    assert sum(Edit(6, 7, "or") in example.edits for example in made) > 800


@pytest.mark.parametrize("has_teacher", [False, True])
def test_a_student_is_stored_in_its_teachers_place(
    tiny_encoder, verifier_model, tmp_path, has_teacher
):
    teacher = verifier_model if has_teacher else None
    settings = VerifierSettings(tiny_encoder, 30, student=1, teacher=teacher)
    model = train_verifier(*agreement_lists(0, 400), tmp_path / "m", settings)
    [stored] = model.path.glob("*.onnx")
    assert stored.stat().st_size < next(verifier_model.glob("*.onnx")).stat().st_size
    assert accuracy(model) > 0.9


def test_it_runs_with_neither_pytorch_nor_its_encoder(tiny_encoder, tmp_path):
    encoder = shutil.copytree(tiny_encoder, tmp_path / "encoder")
    train_verifier(*agreement_lists(0, 40), tmp_path / "model", VerifierSettings(encoder, 1))
    shutil.rmtree(encoder)
    code = (
        "import sys; sys.modules.update(torch=None, transformers=None, huggingface_hub=None);"
        "from rerank.system import Model; from rerank.text import Edit;"
        "print(len(Model(sys.argv[1]).verifier.log_odds([('he go', [Edit(1, 2, 'goes')])])))"
    )
    assert subprocess.check_output([sys.executable, "-c", code, tmp_path / "model"]) == b"1\n"


@pytest.mark.parametrize("pattern", ["*.onnx", "verifier-tokenizer*", "verifier-learnt*"])
def test_a_damaged_file_is_named(verifier_model, tmp_path, pattern):
    [path] = shutil.copytree(verifier_model, tmp_path / "model").glob(pattern)
    content = bytearray(path.read_bytes())
    content[len(content) // 2] ^= 1
    path.write_bytes(content)
    with pytest.raises(ModelError, match=f"{path.name}: the file is damaged"):
        Model(tmp_path / "model").part("verifier")


def test_lists_with_no_wrong_edit_are_refused(tiny_encoder, tmp_path):
    pairs = zip(*agreement_lists(0, 60), strict=True)
    lists, gold = zip(*((n.top(1), g) for n, g in pairs if n.best == g.reference(0)), strict=True)
    with pytest.raises(InputError, match="too few right and wrong edits"):
        train_verifier(lists, gold, tmp_path / "model", VerifierSettings(tiny_encoder))
    assert not (tmp_path / "model").exists()


@pytest.mark.slow
def test_a_real_encoder_is_pinned_and_learns(on_hub, examples, example_model, tmp_path):
    name, gold = on_hub("distilbert/distilroberta-base"), list(read_corpus(examples / "dev.tsv"))
    lists = list(Model(example_model).decoder.nbest([sentence.source for sentence in gold]))
    model = train_verifier(lists, gold, tmp_path / "model", VerifierSettings(name, 6))
    assert re.fullmatch(f"{name}@[0-9a-f]{{40}}", model.parts["verifier"].settings["encoder"])
    mending = [(s.source, extract_edits(s.source, s.reference(0))) for s in gold]
    spoiling = [(s.reference(0), extract_edits(s.reference(0), s.source)) for s in gold]
    good, bad = map(model.verifier.log_odds, (mending, spoiling))
    assert np.mean(good[:, None] > bad) > 0.75


@pytest.mark.slow
def test_a_causal_model_loads_by_name_and_then_offline(on_hub, monkeypatch):
    model = NeuralLanguageModel(on_hub("distilbert/distilgpt2"))
    good, bad = model.score(["He goes home .", "He go homes ."])
    assert good > bad
    monkeypatch.setattr("huggingface_hub.snapshot_download", None)
    assert NeuralLanguageModel(model.name).score(["He goes home ."]) == pytest.approx([good])
