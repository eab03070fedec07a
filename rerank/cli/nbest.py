from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from rerank.cli.options import STANDARD, Jobs, Output, Raw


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
            help="Paths kept at each word, at least K; 0 prunes nothing. Default: 3K, or 10.",
        ),
    ] = None,
    to: Annotated[ListFormat, typer.Option(help="The n-best format.")] = ListFormat.JSONL,
    raw: Raw = False,
    output: Output = STANDARD,
    jobs: Jobs = None,
) -> None:
    """Decode the K best distinct corrections of each sentence.

    Example: rerank nbest -m fce --k 10 < source.txt > lists.jsonl
    """
    from rerank.cli.corrections import RawLayer
    from rerank.decoder import load_moses
    from rerank.nbest.writing import format_lists
    from rerank.progress import track
    from rerank.system import open_model
    from rerank.text.outputs import write_text
    from rerank.text.sources import Sources

    sources = Sources.read(source, raw=raw)
    decoder = load_moses(model) if model and model.is_file() else open_model(model).decoder
    layer = RawLayer(raw)
    lists = decoder.nbest(layer.sources(sources), k, beam=beam, jobs=jobs)
    write_text(
        output, format_lists(track(layer.restore_lists(lists), "decoding"), to), flowing=True
    )
