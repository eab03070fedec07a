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
    Lists,
    Output,
    Source,
    Threshold,
    TopK,
    check_sources,
)

if TYPE_CHECKING:
    from rerank.nbest import ListOptions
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
    oracle: Annotated[
        str | None,
        typer.Option(metavar="M2", help="Select the edits that score best on this gold."),
    ] = None,
    confusion: WithConfusion = None,
    to: CorrectionsTo = CorrectionFormat.TEXT,
    output: Output = STANDARD,
) -> None:
    """Build each correction from the best edits of its list.

    With no model, an edit's confidence is how far the list agrees on it. The default threshold then
    gives the best hypothesis of a beam, or the majority's edits among samples.

    Example: rerank nbest -m fce < source.txt | rerank select-edits -m fce
    """
    from rerank.cli.corrections import RawLayer
    from rerank.cli.gold_lists import read_with_gold
    from rerank.combine import Correction, oracle_edits, select_by_agreement
    from rerank.combine.confusion_edits import add_confusion_edits
    from rerank.nbest import read_nbest
    from rerank.system import Model, Plugins
    from rerank.text.outputs import write_text

    if oracle and (model or threshold is not None):
        raise typer.BadParameter("--oracle takes neither a model nor a threshold")
    if not (model or confusion) and plugins != Plugins():
        raise typer.BadParameter("--parser, --neural, --feature-function and --l1 are for -m")
    check_sources(nbest, source, oracle, raw=reading.raw)
    raw = RawLayer(reading.raw)
    corrections: Iterable[Correction]
    if oracle:
        pairs = read_with_gold(nbest, oracle, reading)
        corrections = (oracle_edits(found.top(k), sentence) for found, sentence in pairs)
    elif model:
        selector = Model(model, plugins).edit_selector
        corrections = selector.select(
            raw.lists(read_nbest(nbest, source, reading)), k=k, threshold=threshold
        )
    else:
        lists = raw.lists(read_nbest(nbest, source, reading))
        corrections = (select_by_agreement(found.top(k), threshold=threshold) for found in lists)
    if confusion:
        corrections = add_confusion_edits(Model(confusion, plugins).confusion, corrections)
    write_text(output, raw.format(corrections, to))
