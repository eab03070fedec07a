"""Time a verifier beside one PyTorch pass for each edit, on one core. Usage: verifier.py MODEL [N]

The model is from `train system --encoder`. Both sides get the edits of its 10-best lists for N
sentences, 200 by default, drawn evenly from FCE dev. PyTorch gets each edited sentence through the
same layers, in 32-bit floats and in batches by length. Loading is left out of both.
"""

import sys
import tempfile
import time
from pathlib import Path

import torch
from measure import DATA, RERANK, measure
from transformers import AutoModel, AutoTokenizer

from rerank.batching import batches_by_length
from rerank.features import Batch
from rerank.neural.loading import find_pretrained
from rerank.neural.verifier.encoder import load_encoder
from rerank.pipeline import build_pipeline
from rerank.system import Model
from rerank.text import read_corpus

DEV = DATA / "fce/m2/fce.dev.gold.bea19.m2"


def pass_for_each_edit(name: str, texts: list[str]) -> float:
    found = find_pretrained(name)
    layers = len(load_encoder(found)[0].for_cpu().layers)
    network = AutoModel.from_pretrained(found.directory, num_hidden_layers=layers)
    tokenizer = AutoTokenizer.from_pretrained(found.directory)
    torch.set_num_threads(1)
    started = time.process_time()
    rows = tokenizer(texts)["input_ids"]
    with torch.inference_mode():
        for batch in batches_by_length([len(row) for row in rows], 1000):
            network(**tokenizer.pad({"input_ids": [rows[at] for at in batch]}, return_tensors="pt"))
    return time.process_time() - started


def main(scratch: Path, path: str, size: int) -> None:
    model, sources = Model(path), [sentence.source for sentence in read_corpus(DEV)]
    lists = list(model.decoder.nbest(sources[:: len(sources) // size][:size]))
    pipeline = build_pipeline("select-edits", model, method="classifier", jobs=1)
    list(pipeline.run(lists[:5]))
    started = time.process_time()
    list(pipeline.run(lists))
    ours = time.process_time() - started
    texts = [proposal.applied for proposal in Batch(lists).proposals]
    theirs = pass_for_each_edit(model.verifier.encoder, texts)
    print(f"{len(lists)} sentences, {len(texts):,} edits")
    print(f"select-edits, with all its features {ours:7.1f} s  {len(lists) / ours:.0f} a second")
    print(f"a pass for each edit                {theirs:7.1f} s  {theirs / ours:.1f} times as long")
    for count in (size, 10 * size):
        (text := scratch / "text").write_text("".join(f"{s}\n" for s in (sources * 10)[:count]))
        measure([*RERANK, "nbest", text, "-m", path, "-o", scratch / "lists"], runs=1)
        cost = measure([*RERANK, "select-edits", scratch / "lists", "-m", path, "--jobs", "1"], 1)
        print(
            f"the command, {count:6,} sentences {cost.cpu_seconds:12.1f} s {cost.peak_mb:6.0f} MB"
        )


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as directory:
        main(Path(directory), sys.argv[1], int(sys.argv[2]) if sys.argv[2:] else 200)
