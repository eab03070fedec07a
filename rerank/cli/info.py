from pathlib import Path
from typing import Annotated

from rerank import system
from rerank.cli.options.choices import argument
from rerank.cli.options.common import STANDARD, AsJson, model_flag, one_model
from rerank.text.files.json_lines import format_record
from rerank.text.files.writing import write_text


def run(
    given: Annotated[
        Path | None, argument("The model to describe, instead of the starter.", "[MODEL]")
    ] = None,
    model: Annotated[
        Path | None, model_flag("Name the model here instead of as the argument.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Example: rerank info fce"""
    from rerank.report.model_summary import summarize_model, summary_lines

    summary = summarize_model(system.open_model(one_model(given, model)))
    write_text(STANDARD, [format_record(summary)] if as_json else summary_lines(summary))
