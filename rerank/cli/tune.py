from pathlib import Path
from typing import Annotated

from rerank import system
from rerank.cli.options import common
from rerank.cli.options.corpora import CorpusOptions
from rerank.cli.options.declaring import model_flag, output_flag
from rerank.cli.options.decoder import TuningOptions


def run(
    reader: CorpusOptions,
    tuning: TuningOptions,
    model: Annotated[Path, model_flag("The model whose decoder is tuned.")],
    dev: common.Dev,
    output: Annotated[
        Path | None,
        output_flag("Write a copy here, instead of changing the model.", "MODEL"),
    ] = None,
    seed: common.Seed = 0,
    jobs: common.Jobs = None,
    scheduler: common.Scheduler = None,
) -> None:
    """Example: rerank tune -m fce --dev essays.m2 -o fce-essays"""
    reader.follow(model)
    gold = list(reader.read([dev], training=True))
    system.retune(model, gold, output, tuning=tuning, seed=seed, jobs=jobs, scheduler=scheduler)
