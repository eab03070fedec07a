"""Atheris targets for the Python readers. FUZZ_TARGET names the one to run.

Refusing the input with a RerankError is fine. Whatever is accepted must be writable too.
"""

import gc
import json
import logging
import os
import sys
import tempfile
from collections.abc import Callable, Iterable
from contextlib import suppress
from copy import deepcopy
from functools import partial
from importlib import import_module
from pathlib import Path
from pkgutil import walk_packages
from random import Random
from types import FunctionType

import atheris

from rerank import Corrector, RerankError
from rerank.combine.vote import Vote
from rerank.decoder import load_moses
from rerank.language.passages import split_passages
from rerank.metrics import M2, Gleu, IMeasure
from rerank.nbest import ListOptions, read_beside_gold, read_nbest
from rerank.nbest.writing import format_lists
from rerank.pipeline import build_pipeline
from rerank.pipeline.loop import correct_lists
from rerank.registry import FORMATS
from rerank.system import Model
from rerank.text import read_corpus, read_sentences
from rerank.text.corpora.writing import format_corpus

SEEDS = Path(os.environ["FUZZ_SEEDS"])


def write(pieces: Iterable[str]) -> None:
    for piece in pieces:
        piece.encode()


def corpus(path: Path) -> None:
    sentences = list(read_corpus(path))
    for metric in (M2(), IMeasure(), Gleu()):
        for sentence in sentences:
            metric.sentence_scores(sentence, ["He goes to the park ."])
    for to in ("jsonl", "tsv", "csv", "bea", "m2"):
        write(format_corpus(sentences, to))


def lists(name: str | None, path: Path) -> None:
    found = list(read_nbest(path, SEEDS / "source", ListOptions(format=name, sampled=False)))
    write(correction.text for correction in correct_lists(Vote(), found))
    for to in ("jsonl", "moses"):
        write(format_lists(found, to))


def scored(path: Path) -> None:
    """Any output, beside gold data that has ids."""
    gold = "gold", read_corpus(SEEDS / "gold.csv")
    write(text for _, text in read_beside_gold([path], gold, ListOptions(retokenize=None)).rows)


def ordinary(path: Path) -> None:
    """A source and its corrections, on lines of their own."""
    source, *others = path.read_bytes().decode(errors="ignore").split("\n")
    assert "".join(own.text for own in split_passages([source])) == source
    for language in (None, "fr"):
        corrector = Corrector(language=language, jobs=1)
        write([corrector.select_edits(source, others or [source]).text])


def moses_ini(path: Path) -> None:
    os.chdir(SEEDS)
    load_moses(path).decode(["He go home ."], 2)


def manifest(path: Path) -> None:
    model = Model(path.parent)
    pipeline = build_pipeline("select-edits", {"edits": model.edit_classifier})
    write(correction.text for correction in pipeline.run(model.decoder.nbest(["He go home ."])))


TARGETS: dict[str, Callable[[Path], None]] = {
    "decoding": lambda path: write(read_sentences(path)),
    **dict.fromkeys(["m2", "tsv", "csv", "corpus-json", "bea", "xml", "sheets"], corpus),
    **{name: partial(lists, name) for name in FORMATS.built_in},
    "any-lists": partial(lists, None),
    "scored": scored,
    "ordinary": ordinary,
    "moses-ini": moses_ini,
    "manifest": manifest,
}


ODD_VALUES = [
    None,
    True,
    -1,
    0,
    10**30,
    1e999,
    -0.5,
    "",
    " ",
    "a b",
    "\n",
    "../x",
    [],
    {},
    [[]],
    [None],
]


def mutate(data: bytes, max_size: int, seed: int) -> bytes:
    """Changing bytes nearly always breaks JSON, so half the time one value is changed instead."""
    random = Random(seed)
    try:
        whole = data.startswith(b"{\n")
        records = [json.loads(text) for text in ([data] if whole else data.splitlines())]
    except (ValueError, RecursionError):
        records = []
    if not records or random.random() < 0.5:
        return bytes(atheris.Mutate(data, max_size))
    places = [(records, index) for index in range(len(records))]
    for parent, key in places:
        if isinstance(child := parent[key], dict | list):
            places += [
                (child, k) for k in (child if isinstance(child, dict) else range(len(child)))
            ]
    (parent, key), (other, other_key) = random.choices(places, k=2)
    if random.random() < 0.2:
        del parent[key]
    else:
        parent[key] = deepcopy(random.choice([*ODD_VALUES, [parent[key]], other[other_key]]))
    return "".join(json.dumps(r, indent=1 if whole else None) + "\n" for r in records).encode()[
        :max_size
    ]


def main() -> None:
    logging.disable()
    for package in map(import_module, ["rerank.text", "rerank.nbest", "rerank.language"]):
        for module in walk_packages(package.__path__, f"{package.__name__}."):
            import_module(module.name)  # Many are imported lazily, too late to be instrumented.
    # Atheris's import hook does not see an editable install.
    for function in gc.get_objects():
        ours = type(function) is FunctionType and str(function.__module__).startswith("rerank.")
        if ours and "<locals>" not in function.__qualname__:
            atheris.instrument_func(function)
    target = TARGETS[os.environ["FUZZ_TARGET"]]
    with tempfile.TemporaryDirectory(dir=SEEDS.parent) as directory:
        path = Path(directory, "manifest.json")
        for file in (SEEDS / "model").glob("*.*.*"):
            path.with_name(file.name).symlink_to(file)

        def run(data: bytes) -> None:
            path.write_bytes(data)
            with suppress(RerankError):
                target(path)

        atheris.Setup(sys.argv, run, custom_mutator=mutate)
        atheris.Fuzz()


if __name__ == "__main__":
    main()
