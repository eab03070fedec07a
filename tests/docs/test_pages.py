import re
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


def code_of(page):
    return re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)


@pytest.mark.parametrize("page", ["README.md", "docs/python.md", "docs/combination.md"])
def test_the_python_examples_print_what_their_comments_say(
    rerank, example_model, examples, tmp_path, monkeypatch, capfd, page
):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(example_model, "model")
    for part in ("dev", "test"):
        rerank("convert", examples / f"{part}.tsv", "--to", "m2", "-o", f"{part}.m2")
    rerank("nbest", "dev.m2", "-m", "model", "-o", "dev.jsonl")
    for code in (code for code in code_of(page) if "transformers" not in code):
        exec(code, {})
        said = re.findall(r"^\s*print\(.*\)  # (.*)", code, re.MULTILINE)
        assert capfd.readouterr().out.splitlines() == said != []


def test_the_example_with_a_hugging_face_model_prints_its_best_beam(tmp_path, monkeypatch, capfd):
    """A tiny model learns one sentence, which it writes with a space before the stop."""
    import tokenizers
    import torch
    import transformers

    words = ["<pad>", "</s>", "<unk>", "She", "have", "has", "two", "dog", "dogs", "."]
    own = tokenizers.Tokenizer(
        tokenizers.models.WordLevel({w: n for n, w in enumerate(words)}, "<unk>")
    )
    own.pre_tokenizer = tokenizers.pre_tokenizers.Whitespace()
    monkeypatch.chdir(tmp_path)
    tokenizer = transformers.PreTrainedTokenizerFast(
        tokenizer_object=own, pad_token="<pad>", eos_token="</s>", unk_token="<unk>"
    )
    torch.manual_seed(0)
    sizes = {"d_model": 16, "d_kv": 4, "d_ff": 16, "num_layers": 1, "num_heads": 2}
    config = transformers.T5Config(vocab_size=len(words), decoder_start_token_id=0, **sizes)
    model = transformers.T5ForConditionalGeneration(config).eval()
    source, target = (
        tokenizer(text, return_tensors="pt").input_ids
        for text in ("She have two dog.", "She has two dogs. </s>")
    )
    optimizer = torch.optim.Adam(model.parameters(), 0.02)
    for _ in range(60):
        optimizer.zero_grad()
        model(source, labels=target).loss.backward()
        optimizer.step()
    for part in (tokenizer, model):
        part.save_pretrained("gec-t5")

    [code] = [code for code in code_of("docs/python.md") if "transformers" in code]
    exec(code, names := {})
    assert (len(names["beams"]), names["beams"][0][0]) == (5, "She has two dogs .")
    assert capfd.readouterr().out == "She has two dogs.\n"


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *(ROOT / "docs").glob("*.md")], ids=lambda p: p.name
)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []
