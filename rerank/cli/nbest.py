from collections.abc import Iterable
from enum import StrEnum
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from rerank.cli.options import STANDARD, Jobs, Output, Raw, Scheduler


class ListFormat(StrEnum):
    JSONL = "jsonl"
    MOSES = "moses"


def nbest(
    source: Annotated[
        str,
        typer.Argument(
            metavar="[SOURCE]", help="Tokenised text, one sentence a line, or a corpus."
        ),
    ] = STANDARD,
    model: Annotated[
        Path | None,
        typer.Option(
            "--model",
            "-m",
            metavar="MODEL",
            help="A model directory or a moses.ini. Default: the starter.",
        ),
    ] = None,
    k: Annotated[
        int, typer.Option("--k", min=1, max=10_000, metavar="K", help="Hypotheses a sentence.")
    ] = 10,
    beam: Annotated[
        int | None,
        typer.Option(
            min=0,
            metavar="N",
            help="Paths kept at each word, at least K; 0 prunes nothing. Default: 3K, or 30.",
        ),
    ] = None,
    to: Annotated[ListFormat, typer.Option(help="The n-best format.")] = ListFormat.JSONL,
    raw: Raw = False,
    output: Output = STANDARD,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
) -> None:
    """Decode the K best distinct corrections of each sentence.

    Example: rerank nbest -m fce --k 10 < source.txt > lists.jsonl
    """
    from rerank.cli.corrections import RawLayer
    from rerank.cli.spreading import spread
    from rerank.cluster import PerProcess
    from rerank.decoder import load_moses
    from rerank.nbest.writing import format_lists
    from rerank.progress import track
    from rerank.system.workers import share_model
    from rerank.text.corpora.sources import Sources
    from rerank.text.files.writing import write_text

    sources = Sources.read(source, raw=raw)
    if model and model.is_file():
        decoder = PerProcess(partial(load_moses, model.absolute() if scheduler else model))
    else:
        shared = share_model(model, None)
        decoder = PerProcess(lambda: shared.get().decoder)

    def work(texts: Iterable[str], first: int) -> Iterable[str]:
        layer = RawLayer(raw, first)
        lists = decoder.get().nbest(
            layer.sources(texts), k, beam=beam, jobs=1 if scheduler else jobs
        )
        return format_lists(track(layer.restore_lists(lists), "decoding"), to, first)

    write_text(output, spread(work, sources, scheduler), flowing=True)
