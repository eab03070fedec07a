import json
import shutil
import sys

import numpy as np
import pytest

from rerank.errors import ModelError, RerankError
from rerank.language.detokenizing import detokenize
from rerank.lm.neural import NeuralLanguageModel

CONTEXT = 16
ALPHABET = ["<s>", *map(chr, range(32, 127))]


@pytest.fixture(scope="module")
def network():
    import torch
    from transformers import GPT2Config, GPT2LMHeadModel

    torch.manual_seed(0)
    sizes = {"n_positions": CONTEXT, "n_embd": 16, "n_layer": 1, "n_head": 2}
    config = GPT2Config(
        vocab_size=len(ALPHABET), bos_token_id=0, eos_token_id=0, initializer_range=0.5, **sizes
    )
    threads = torch.get_num_threads()
    torch.set_num_threads(1)  # Threads only wait for each other on tensors this small.
    yield GPT2LMHeadModel(config).eval()
    torch.set_num_threads(threads)


@pytest.fixture(scope="module")
def directory(network, tmp_path_factory):
    """A random model whose tokens are characters."""
    from tokenizers import Tokenizer, models
    from transformers import PreTrainedTokenizerFast

    path = tmp_path_factory.mktemp("neural")
    tokenizer = Tokenizer(models.BPE({token: at for at, token in enumerate(ALPHABET)}, []))
    PreTrainedTokenizerFast(tokenizer_object=tokenizer, eos_token="<s>").save_pretrained(path)
    network.save_pretrained(path)
    return path


@pytest.fixture
def copy(directory, tmp_path):
    return shutil.copytree(directory, tmp_path / "model")


def by_token(network, text):
    """Each character after the start token and what its window holds before it."""
    import torch

    total, begin = 0.0, 0
    for at, character in enumerate(text):
        if at - begin == CONTEXT:
            begin += CONTEXT // 2
        with torch.no_grad():
            logits = network(torch.tensor([[0, *map(ALPHABET.index, text[begin:at])]])).logits
        total += logits[0, -1].double().log_softmax(0)[ALPHABET.index(character)].item()
    return total


def test_scores_are_those_of_one_token_at_a_time(network, directory):
    texts = ["It is n't .", "", "a", "Yes , he is", "a", "a <s> b"]
    plain = ["It isn't.", "", "a", "Yes, he is", "a", "a <s> b"]
    scores = NeuralLanguageModel(directory).score(texts)
    assert scores.dtype == np.float64
    assert scores == pytest.approx([by_token(network, text) for text in plain], abs=1e-4)


def test_long_texts_are_scored_in_windows(network, directory):
    texts = [("abcdefg" * 9)[:length] for length in (8, 9, 15, 16, 17, 24, 25, 50)]
    scores = NeuralLanguageModel(directory).score(texts)
    assert scores == pytest.approx([by_token(network, text) for text in texts], abs=1e-3)


@pytest.mark.parametrize("kind", ["mpt", "roberta"])
def test_other_ways_of_giving_the_context_are_followed(copy, kind):
    import torch
    import transformers

    sizes = {
        "mpt": {"max_seq_len": CONTEXT, "d_model": 16, "n_heads": 2, "n_layers": 1},
        "roberta": {"max_position_embeddings": CONTEXT + 2, "is_decoder": True, "hidden_size": 16}
        | {"num_attention_heads": 2, "num_hidden_layers": 1, "intermediate_size": 16},
    }
    torch.manual_seed(0)
    config = transformers.AutoConfig.for_model(kind, vocab_size=len(ALPHABET), **sizes[kind])
    network = transformers.AutoModelForCausalLM.from_config(config).eval()
    network.save_pretrained(copy)
    text = "abcdefg" * 6
    assert NeuralLanguageModel(copy).score([text]) == pytest.approx([by_token(network, text)])


def test_it_is_quiet_and_named_by_its_absolute_path(directory, monkeypatch, capfd):
    monkeypatch.chdir(directory.parent)
    capfd.readouterr()
    model = NeuralLanguageModel(directory.name)
    assert model.name == str(directory)
    assert model.score([]).shape == (0,)
    assert np.isfinite(model.score([" ".join(["word"] * 2000)])).all()
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("tokens", "text"),
    [
        ("I ca n't , and she 's ( not ) here ...", "I can't, and she's (not) here..."),
        ("He said \" no \" and `` yes '' .", 'He said "no" and "yes".'),
        ("the boys ' dog , ' Rex ' , cost $ 5", "the boys' dog, 'Rex', cost $5"),
        (", 10 % - or .5", ", 10% - or .5"),
    ],
)
def test_detokenising(tokens, text):
    assert detokenize(tokens) == text


def test_only_local_safetensors_are_read(copy):
    (copy / "model.safetensors").rename(copy / "pytorch_model.bin")
    for path in (copy, copy / "absent", copy / "config.json"):
        with pytest.raises(ModelError, match=r"not a directory with config\.json and safetensors"):
            NeuralLanguageModel(path)


@pytest.mark.parametrize("name", ["config.json", "model.safetensors", "tokenizer.json"])
def test_a_damaged_file_gives_one_line(copy, name):
    (copy / name).write_text("junk")
    with pytest.raises(ModelError, match=r"\A.*not a complete causal language model.*\Z"):
        NeuralLanguageModel(copy)


def test_a_missing_tokenizer_is_refused(copy):
    for path in copy.glob("tokenizer*"):
        path.unlink()
    with pytest.raises(ModelError, match="tokenizer"):
        NeuralLanguageModel(copy)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"n_layer": 2}, "lacks weights"),
        ({"model_type": "own", "auto_map": {"AutoConfig": "own.Config"}}, "custom code"),
    ],
)
def test_unfit_configurations(copy, change, message):
    config = copy / "config.json"
    config.write_text(json.dumps(json.loads(config.read_text()) | change))
    with pytest.raises(ModelError, match=message):
        NeuralLanguageModel(copy)


def test_a_masked_model_is_refused(copy):
    from transformers import BertConfig, BertForMaskedLM

    sizes = {"hidden_size": 16, "num_hidden_layers": 1, "num_attention_heads": 2}
    config = BertConfig(vocab_size=len(ALPHABET), initializer_range=0.5, **sizes)
    BertForMaskedLM(config).save_pretrained(copy)
    with pytest.raises(ModelError, match="sees later words"):
        NeuralLanguageModel(copy)


def test_a_missing_library_names_its_extra(directory, monkeypatch):
    monkeypatch.setitem(sys.modules, "transformers", None)
    with pytest.raises(RerankError, match=r"pip install 'rerank-gec\[neural\]'"):
        NeuralLanguageModel(directory)
