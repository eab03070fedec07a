from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from rerank.cli.options import STANDARD, Jobs, Output, Raw
from rerank.errors import ModelError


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
        typer.Option("--model", "-m", metavar="MODEL", help="A model directory or a moses.ini."),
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
    from rerank.system import Model
    from rerank.text.outputs import write_text
    from rerank.text.sources import Sources

    if model is None:
        raise ModelError("there is no model: give one with -m; `rerank train system` makes one")
    decoder = load_moses(model) if model.is_file() else Model(model).decoder
    layer = RawLayer(raw)
    lists = decoder.nbest(layer.sources(Sources.read(source, raw=raw)), k, beam=beam, jobs=jobs)
    write_text(output, format_lists(layer.restore_lists(lists), to), flowing=True)
