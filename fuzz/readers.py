"""Atheris targets for the Python readers. FUZZ_TARGET names the one to run.

Refusing the input with a RerankError is fine. Whatever is accepted must be writable too.
"""

import logging
import os
import sys
import tempfile
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["rerank"]):
    from rerank import RerankError
    from rerank.combine import select_by_agreement
    from rerank.decoder import load_moses
    from rerank.nbest import ListOptions, read_nbest
    from rerank.nbest.formats import FORMATS
    from rerank.nbest.writing import format_lists
    from rerank.system import Model
    from rerank.text import read_corpus, read_sentences
    from rerank.text.corpus_writing import format_corpus

SEEDS = Path(os.environ["FUZZ_SEEDS"])


def write(pieces: Iterable[str]) -> None:
    for piece in pieces:
        piece.encode()


def corpus(path: Path) -> None:
    sentences = list(read_corpus(path))
    for to in ("jsonl", "tsv", "bea", "m2"):
        write(format_corpus(sentences, to))


def lists(name: str | None, path: Path) -> None:
    found = list(read_nbest(path, SEEDS / "source", ListOptions(format=name)))
    write(select_by_agreement(nbest).text for nbest in found)
    for to in ("jsonl", "moses"):
        write(format_lists(found, to))


def moses_ini(path: Path) -> None:
    os.chdir(SEEDS)
    load_moses(path).decode(["He go home ."], 2)


def manifest(path: Path) -> None:
    model = Model(path.parent)
    write(c.text for c in model.edit_selector.select(model.decoder.nbest(["He go home ."])))


TARGETS: dict[str, Callable[[Path], None]] = {
    "decoding": lambda path: write(read_sentences(path)),
    **dict.fromkeys(["m2", "tsv", "corpus-json", "bea"], corpus),
    **{name: partial(lists, name) for name in FORMATS},
    "any-lists": partial(lists, None),
    "moses-ini": moses_ini,
    "manifest": manifest,
}


def main() -> None:
    logging.disable()
    target = TARGETS[os.environ["FUZZ_TARGET"]]
    with tempfile.TemporaryDirectory(dir=SEEDS.parent) as directory:
        path = Path(directory, "manifest.json")
        for file in (SEEDS / "model").glob("*.*.*"):
            path.with_name(file.name).symlink_to(file)

        def run(data: bytes) -> None:
            path.write_bytes(data)
            with suppress(RerankError):
                target(path)

        atheris.Setup(sys.argv, run)
        atheris.Fuzz()


if __name__ == "__main__":
    main()
