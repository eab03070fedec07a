import math
from itertools import chain, compress
from typing import Annotated

import typer

from rerank.cli.options import common
from rerank.cli.options.declaring import argument, flag
from rerank.errors import log
from rerank.text import read_native
from rerank.text.corpora.reading import read_correct_text
from rerank.text.files import write_text
from rerank.text.files.spool import Spool


def run(
    like: Annotated[
        list[str], flag("The text or corpus to resemble. May be repeated.", metavar="FILE")
    ],
    texts: Annotated[list[str] | None, argument("The text to choose from.", "[TEXT]...")] = None,
    below: Annotated[
        float | None,
        flag("Keep the sentences that score below this, instead of below 0.", metavar="BITS"),
    ] = None,
    keep: Annotated[
        int | None, flag("Keep the N best sentences instead.", min=1, metavar="N")
    ] = None,
    scores: Annotated[
        bool, flag("Print every sentence instead, after its score.", "--scores")
    ] = False,
    output: common.Output = common.STANDARD,
) -> None:
    """A sentence's score is Moore and Lewis's cross-entropy difference.

    Example: rerank corpus select web.txt.xz --like train.m2 -o native.txt
    """
    import numpy as np

    from rerank.corpus.moore_lewis import cross_entropy_differences

    if (below is not None) + (keep is not None) + scores > 1:
        raise typer.BadParameter("give only one of --below, --keep and --scores")
    if math.isnan(below or 0):
        raise typer.BadParameter("it must be a number", param_hint="--below")
    sample = [sentence for path in like for sentence in read_correct_text(path)]
    pool = Spool(chain(*map(read_native, texts or [common.STANDARD])))
    differences = cross_entropy_differences(sample, pool)
    if scores:
        scored = zip(differences, pool, strict=True)
        write_text(output, (f"{bits:.4f}\t{text}\n" for bits, text in scored))
        return
    differences[np.fromiter((not text for text in pool), bool)] = np.inf
    chosen = differences < (np.inf if keep else below or 0)
    if keep:
        chosen[np.argsort(differences, kind="stable")[keep:]] = False
    write_text(output, (text + "\n" for text in compress(pool, chosen)))
    log.info("kept %s of %s sentences", f"{chosen.sum():,}", f"{len(chosen):,}")
