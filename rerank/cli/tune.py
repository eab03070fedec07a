from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from rerank.cli.decoder_options import tunes
from rerank.cli.options import Dev, Jobs, Scheduler, Seed

if TYPE_CHECKING:
    from rerank.decoder import Tuning


@tunes
def tune(
    tuning: "Tuning",
    model: Annotated[Path, typer.Option("--model", "-m", metavar="MODEL", help="A trained model.")],
    dev: Dev,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="MODEL", help="Default: change the model in place."),
    ] = None,
    seed: Seed = 0,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
) -> None:
    """Tune a model's decoder again, for other text or another metric.

    Example: rerank tune -m fce --dev essays.m2 -o fce-essays
    """
    from rerank.system import retune
    from rerank.text import read_corpus

    retune(
        model,
        list(read_corpus(dev)),
        output,
        tuning=tuning,
        seed=seed,
        jobs=jobs,
        scheduler=scheduler,
    )
