from itertools import chain
from pathlib import Path
from typing import Annotated

import typer

from rerank import lm
from rerank.cli.options import common
from rerank.cli.options.declaring import argument, flag, output_flag
from rerank.errors import log
from rerank.text import read_native


def run(
    output: Annotated[
        Path,
        output_flag("The file to write. It is ARPA if named .arpa or .arpa.gz, and else binary."),
    ],
    texts: Annotated[
        list[str] | None,
        argument("Tokenised text with one sentence a line, or ordinary text.", "[TEXT]..."),
    ] = None,
    order: Annotated[
        int, flag("The length of the longest n-gram.", min=1, max=64, metavar="N")
    ] = 5,
    prune: Annotated[
        str, flag("Drop rare n-grams: 0,0,1 drops singletons from trigrams up.", metavar="COUNTS")
    ] = "0",
    memory: common.Memory = None,
    raw: common.Raw = None,
    language: common.Language = None,
) -> None:
    """Example: rerank train lm wiki.txt.xz --prune 0,0,1 -o wiki.lm"""
    counts = common.words_of(prune)
    if not all(count.isdecimal() for count in counts):
        raise typer.BadParameter("expected counts such as 0,0,1", param_hint="--prune")
    paths = texts or [common.STANDARD]
    sentences = chain.from_iterable([read_native(path, raw=raw, code=language) for path in paths])
    model = lm.train_language_model(
        sentences, order=order, prune=[int(count) for count in counts], memory=memory
    )
    if ".arpa" in output.suffixes[-2:]:
        model.save_arpa(output)
    else:
        model.save(output)
    log.info("n-grams by order: %s", ", ".join(f"{count:,}" for count in model.counts))
