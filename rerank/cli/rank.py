import math
from collections.abc import Iterable
from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from rerank.cli.feature_options import uses_plugins
from rerank.cli.list_options import reads_lists
from rerank.cli.options import (
    STANDARD,
    CorrectionFormat,
    CorrectionsTo,
    Jobs,
    Lists,
    Objective,
    Output,
    Scheduler,
    Source,
    TopK,
    Towards,
    check_sources,
    make_metric,
)

if TYPE_CHECKING:
    from rerank.nbest import ListOptions, NBest
    from rerank.system import Plugins


class Method(StrEnum):
    MODEL = "model"
    MBR = "mbr"
    ORACLE = "oracle"


@reads_lists(raw=True)
@uses_plugins
def rank(
    reading: "ListOptions",
    plugins: "Plugins",
    nbest: Lists = STANDARD,
    source: Source = None,
    model: Annotated[
        Path | None, typer.Option("--model", "-m", metavar="MODEL", help="A model with a ranker.")
    ] = None,
    k: TopK = None,
    method: Annotated[
        Method | None,
        typer.Option(help="Default: with -m, model if it won on dev; with --gold, oracle; or mbr."),
    ] = None,
    gold: Annotated[str | None, typer.Option(metavar="M2", help="For the oracle.")] = None,
    metric: Towards = Objective.M2,
    scale: Annotated[
        float | None,
        typer.Option(min=0, metavar="S", help="For mbr: weigh by exp(S * score), and not by rank."),
    ] = None,
    to: CorrectionsTo = CorrectionFormat.TEXT,
    output: Output = STANDARD,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
) -> None:
    """Choose one hypothesis from each list.

    \b
    Examples: rerank nbest -m fce < source.txt | rerank rank -m fce
              rerank rank lists.jsonl --method oracle --gold test.m2
    """
    from rerank.cli.corrections import RawLayer
    from rerank.cli.gold_lists import read_with_gold
    from rerank.cli.spreading import spread
    from rerank.combine import oracle_hypothesis, select_by_mbr
    from rerank.nbest import read_nbest
    from rerank.system import Plugins
    from rerank.system.workers import jobs_for, share_model
    from rerank.text.files.writing import write_text

    insisted = method is not None
    method = method or (Method.MODEL if model else Method.ORACLE if gold else Method.MBR)
    for name, given, user, needed in [
        ("-m", model is not None, Method.MODEL, True),
        ("--gold", gold is not None, Method.ORACLE, True),
        ("--metric", metric is not Objective.M2, Method.ORACLE, False),
        ("--scale", scale is not None, Method.MBR, False),
        (
            "--parser, --neural, --feature-function or --l1",
            plugins != Plugins(),
            Method.MODEL,
            False,
        ),
    ]:
        if given != (method is user) and (given or needed):
            raise typer.BadParameter(
                f"{name} is for --method {user}" if given else f"--method {user} needs {name}"
            )
    if gold and scheduler:
        raise typer.BadParameter("the oracle takes no scheduler")
    if scale is not None and not math.isfinite(scale):
        raise typer.BadParameter("it must be a finite number", param_hint="--scale")
    check_sources(nbest, source, gold, raw=reading.raw)
    shared = share_model(model, plugins) if model else None

    def work(lists: Iterable["NBest"], first: int) -> Iterable[str]:
        raw = RawLayer(reading.raw, first)
        lists = raw.lists(lists)
        if not shared:
            return raw.format((select_by_mbr(found.top(k), scale=scale) for found in lists), to)
        ranker = shared.get().ranker
        ranker = replace(ranker, beats_best=True) if insisted else ranker
        return raw.format(ranker.select(lists, k=k), to)

    if gold:
        pairs, chosen = read_with_gold(nbest, gold, reading), make_metric(metric)
        best = (oracle_hypothesis(found.top(k), own, chosen) for found, own in pairs)
        write_text(output, RawLayer(False).format(best, to))
    else:
        lists = read_nbest(nbest, source, reading)
        write_text(output, spread(work, lists, scheduler, jobs_for(jobs, shared)))
