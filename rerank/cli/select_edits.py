from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from rerank.cli.confusion_options import WithConfusion
from rerank.cli.feature_options import uses_plugins
from rerank.cli.list_options import reads_lists
from rerank.cli.options import (
    STANDARD,
    CorrectionFormat,
    CorrectionsTo,
    Jobs,
    Lists,
    Output,
    Scheduler,
    Source,
    Threshold,
    TopK,
    check_sources,
)

if TYPE_CHECKING:
    from rerank.nbest import ListOptions, NBest
    from rerank.system import Plugins


@reads_lists(raw=True)
@uses_plugins
def select_edits(
    reading: "ListOptions",
    plugins: "Plugins",
    nbest: Lists = STANDARD,
    source: Source = None,
    model: Annotated[
        Path | None,
        typer.Option("--model", "-m", metavar="MODEL", help="A model with an edit classifier."),
    ] = None,
    k: TopK = None,
    threshold: Threshold = None,
    gold: Annotated[
        str | None,
        typer.Option(metavar="M2", help="For the oracle: select the edits that score best."),
    ] = None,
    confusion: WithConfusion = None,
    to: CorrectionsTo = CorrectionFormat.TEXT,
    output: Output = STANDARD,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
) -> None:
    """Build each correction from the best edits of its list.

    With no model, an edit's confidence is how far the list agrees on it. The default threshold then
    gives the best hypothesis of a beam, or the majority's edits among samples.

    Example: rerank nbest -m fce < source.txt | rerank select-edits -m fce
    """
    from rerank.cli.corrections import RawLayer
    from rerank.cli.gold_lists import read_with_gold
    from rerank.cli.spreading import spread
    from rerank.combine import Correction, oracle_edits, select_by_agreement
    from rerank.combine.stages import add_confusion_edits
    from rerank.nbest import read_nbest
    from rerank.system import Plugins
    from rerank.system.workers import jobs_for, share_model
    from rerank.text.files.writing import write_text

    if gold and (model or threshold is not None or scheduler):
        raise typer.BadParameter(
            "--gold is for the oracle, which takes no model, threshold or scheduler"
        )
    if not (model or confusion) and plugins != Plugins():
        raise typer.BadParameter("--parser, --neural, --feature-function and --l1 are for -m")
    check_sources(nbest, source, gold, raw=reading.raw)
    shared, classifiers = (
        share_model(path, plugins) if path else None for path in (model, confusion)
    )

    def finish(corrections: Iterable[Correction], raw: RawLayer) -> Iterable[str]:
        if classifiers:
            corrections = add_confusion_edits(classifiers.get().confusion, corrections)
        return raw.format(corrections, to)

    def work(lists: Iterable["NBest"], first: int) -> Iterable[str]:
        raw = RawLayer(reading.raw, first)
        lists = raw.lists(lists)
        if shared:
            return finish(shared.get().edit_selector.select(lists, k=k, threshold=threshold), raw)
        return finish((select_by_agreement(n.top(k), threshold=threshold) for n in lists), raw)

    if gold:
        pairs = read_with_gold(nbest, gold, reading)
        best = (oracle_edits(found.top(k), sentence) for found, sentence in pairs)
        write_text(output, finish(best, RawLayer(False)))
    else:
        lists = read_nbest(nbest, source, reading)
        write_text(output, spread(work, lists, scheduler, jobs_for(jobs, shared, classifiers)))
