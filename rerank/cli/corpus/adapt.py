from typing import Annotated

import typer

from rerank import corpus
from rerank.cli.options import common
from rerank.cli.options.corpora import CorpusOptions, CorpusTo, read_sample
from rerank.cli.options.declaring import flag
from rerank.errors import log
from rerank.text.corpora.writing import format_corpus
from rerank.text.files import write_text


def run(
    reader: CorpusOptions,
    corpora: common.Corpora,
    error_rate: Annotated[float, flag("The word error rate to reach, such as 0.15.", metavar="R")],
    to: CorpusTo = "m2",
    output: common.Output = common.STANDARD,
    seed: common.Seed = 0,
) -> None:
    """Example: rerank corpus adapt train.m2 --error-rate 0.15 -o denser.m2"""
    if not 0 < error_rate <= 1:
        raise typer.BadParameter("it must be above 0 and at most 1", param_hint="--error-rate")
    before = read_sample(reader, corpora)
    after = corpus.raise_error_rate(before, error_rate, seed=seed)
    write_text(output, format_corpus(after, to))
    rates = " to ".join(f"{corpus.error_rate(sample):.2%}" for sample in (before, after))
    log.info("kept %s of %s sentences: from %s", f"{len(after):,}", f"{len(before):,}", rates)
