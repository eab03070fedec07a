from pathlib import Path
from typing import Annotated

from rerank import decoder, system
from rerank.cli.options.choices import flag
from rerank.cli.options.common import Dev, Jobs, Scheduler, Seed, model_flag
from rerank.cli.options.decoder import tunes
from rerank.text import read_corpus


@tunes
def run(
    tuning: "decoder.Tuning",
    model: Annotated[Path, model_flag("The model whose decoder is tuned.")],
    dev: Dev,
    output: Annotated[
        Path | None,
        flag(
            "Write a copy here, instead of changing the model.", "--output", "-o", metavar="MODEL"
        ),
    ] = None,
    seed: Seed = 0,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
) -> None:
    """Example: rerank tune -m fce --dev essays.m2 -o fce-essays"""
    gold = list(read_corpus(dev))
    system.retune(model, gold, output, tuning=tuning, seed=seed, jobs=jobs, scheduler=scheduler)
