import logging
import math
from typing import Annotated

import typer

from rerank.cli.options import STANDARD, Output, check_standard_input

log = logging.getLogger(__name__)


def select(
    like: Annotated[
        list[str],
        typer.Option(metavar="FILE", help="Text, or a corpus's corrections. May be repeated."),
    ],
    texts: Annotated[
        list[str] | None, typer.Argument(metavar="[TEXT]...", help="Tokenised text to choose from.")
    ] = None,
    below: Annotated[
        float | None, typer.Option(metavar="BITS", help="Keep scores below this. Default: 0.")
    ] = None,
    keep: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="Keep the N best sentences instead.")
    ] = None,
    scores: Annotated[
        bool, typer.Option("--scores", help="Print every sentence instead, after its score.")
    ] = False,
    output: Output = STANDARD,
) -> None:
    """Keep the sentences that resemble a sample, by Moore and Lewis's cross-entropy difference.

    Example: rerank corpus select web.txt.xz --like train.m2 -o native.txt
    """
    from itertools import chain, compress

    import numpy as np

    from rerank.corpus.moore_lewis import cross_entropy_differences
    from rerank.text import read_sentences
    from rerank.text.corpora.reading import read_correct_text
    from rerank.text.files.spool import kept_aside
    from rerank.text.files.writing import write_text

    if (below is not None) + (keep is not None) + scores > 1:
        raise typer.BadParameter("give only one of --below, --keep and --scores")
    if math.isnan(below or 0):
        raise typer.BadParameter("it must be a number", param_hint="--below")
    check_standard_input([*(texts or [STANDARD]), *like])
    sample = [sentence for path in like for sentence in read_correct_text(path)]
    with kept_aside(chain(*map(read_sentences, texts or [STANDARD]))) as pool:
        found = cross_entropy_differences(sample, pool)
        if scores:
            write_text(output, (f"{n:.4f}\t{text}\n" for n, text in zip(found, pool, strict=True)))
            return
        found[np.fromiter((not text for text in pool), bool)] = np.inf
        chosen = found < (np.inf if keep else below or 0)
        if keep:
            chosen[np.argsort(found, kind="stable")[keep:]] = False
        write_text(output, (text + "\n" for text in compress(pool, chosen)))
    log.info("kept %s of %s sentences", f"{chosen.sum():,}", f"{len(chosen):,}")
