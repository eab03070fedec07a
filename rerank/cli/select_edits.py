from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from rerank.cli.list_options import reads_lists
from rerank.cli.options import (
    STANDARD,
    CorrectionFormat,
    CorrectionsTo,
    Output,
    Source,
    Threshold,
    check_standard_input,
)

if TYPE_CHECKING:
    from rerank.nbest import ListOptions


@reads_lists()
def select_edits(
    reading: "ListOptions",
    nbest: Annotated[str, typer.Argument(metavar="[NBEST]", help="N-best lists.")] = STANDARD,
    source: Source = None,
    model: Annotated[
        Path | None,
        typer.Option("--model", "-m", metavar="MODEL", help="A model with an edit classifier."),
    ] = None,
    k: Annotated[
        int | None,
        typer.Option(
            "--k", min=1, metavar="K", help="Use the K best only. Default: as in training, or all."
        ),
    ] = None,
    threshold: Threshold = None,
    to: CorrectionsTo = CorrectionFormat.TEXT,
    output: Output = STANDARD,
) -> None:
    """Build each correction from the best edits of its list.

    With no model, an edit's confidence is how far the list agrees on it. The default threshold then
    gives the best hypothesis of a beam, or the majority's edits among samples.

    Example: rerank nbest -m fce < source.txt | rerank select-edits -m fce
    """
    from rerank.cli.corrections import format_corrections
    from rerank.combine import select_by_agreement
    from rerank.nbest import read_nbest
    from rerank.system import Model
    from rerank.text.outputs import write_text

    check_standard_input([nbest, source])
    selector = None if model is None else Model(model).edit_selector
    lists = read_nbest(nbest, source, reading)
    if selector:
        corrections = selector.select(lists, k=k, threshold=threshold)
    else:
        corrections = (select_by_agreement(found.top(k), threshold=threshold) for found in lists)
    write_text(output, format_corrections(corrections, to))
