from pathlib import Path
from typing import Annotated

import typer

from rerank.cli.options import STANDARD, SameAsArgument, one_model


def info(
    argument: Annotated[
        Path | None, typer.Argument(metavar="[MODEL]", help="Default: the starter.")
    ] = None,
    model: SameAsArgument = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
) -> None:
    """Say what a model holds: its parts, their settings and sizes, and their scores on dev.

    Example: rerank info fce
    """
    from rerank.report.model_summary import summarize_model, summary_lines
    from rerank.system import open_model
    from rerank.text.files.json_lines import format_record
    from rerank.text.files.writing import write_text

    summary = summarize_model(open_model(one_model(argument, model)))
    write_text(STANDARD, [format_record(summary)] if as_json else summary_lines(summary))
