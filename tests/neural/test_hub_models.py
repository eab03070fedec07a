import json
import shutil
import sys

import pytest
from made_up_encoder import save_corrector, save_encoder

from rerank.errors import ModelError, RerankError
from rerank.neural.loading import find_pretrained, load_tokenizer
from rerank.neural.verifier.encoder import check_encoder


@pytest.fixture(scope="module")
def corrector(tmp_path_factory):
    save_corrector(path := tmp_path_factory.mktemp("corrector"))
    return path


def hypotheses(rerank, model, *options):
    result = rerank(
        "nbest", "--generator", f"hf:{model}", "--k", 1, *options, stdin="She have two dog ."
    )
    return [hypothesis["text"] for hypothesis in json.loads(result.out)["hypotheses"]], result.err


@pytest.mark.parametrize(
    "settings", [{"encoder_no_repeat_ngram_size": 1}, {"min_length": 12}, {"max_length": 3}]
)
def test_a_models_own_bans_and_limits_do_not_stop_it_copying(rerank, corrector, tmp_path, settings):
    config = shutil.copytree(corrector, tmp_path / "model") / "generation_config.json"
    config.write_text(json.dumps(json.loads(config.read_text()) | settings))
    assert hypotheses(rerank, config.parent)[0] == ["She has two dogs ."]


def test_an_answer_that_is_cut_off_abstains(rerank, corrector):
    texts, messages = hypotheses(rerank, corrector, "--max-tokens", 3, "--samples")
    assert (texts, "give more --max-tokens" in messages) == ([], True)


def test_a_tokenizer_that_needs_sentencepiece_says_so(tmp_path, monkeypatch):
    (tmp_path / "spiece.model").touch()
    monkeypatch.setitem(sys.modules, "sentencepiece", None)
    with pytest.raises(RerankError, match="this needs sentencepiece"):
        load_tokenizer("model", tmp_path)


@pytest.mark.slow
def test_a_real_tokenizer_loads_from_sentencepiece_alone(on_hub, tmp_path):
    directory = find_pretrained(on_hub("google/flan-t5-small")).directory
    for name in ("config.json", "tokenizer_config.json", "spiece.model"):
        shutil.copy(directory / name, tmp_path)
    expected = load_tokenizer("whole", directory)("She has a cat.").input_ids
    assert load_tokenizer("model", tmp_path)("She has a cat.").input_ids == expected


def test_an_encoder_with_a_tokenizer_in_python_is_refused_before_training(tmp_path):
    for path in save_encoder(tmp_path, "roberta").glob("tokenizer*"):
        path.unlink()
    (tmp_path / "vocab.txt").write_text("a 1\ncat 1\n")
    (tmp_path / "bpe.codes").write_text("c a 1\nca t</w> 1\n")
    (tmp_path / "tokenizer_config.json").write_text('{"tokenizer_class": "PhobertTokenizer"}')
    with pytest.raises(ModelError, match=r"needs a tokenizer\.json"):
        check_encoder(find_pretrained(tmp_path))
