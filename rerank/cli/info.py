from pathlib import Path
from typing import Annotated

from rerank import storage
from rerank.cli.options import common
from rerank.cli.options.declaring import argument
from rerank.text.files import format_record, write_text


def run(
    directory: Annotated[
        Path | None, argument("The model to describe, instead of the starter.", "[MODEL]")
    ] = None,
    model: common.ModelAgain = None,
    as_json: common.AsJson = False,
) -> None:
    """Example: rerank info fce"""
    from rerank.report.model_summary import summarize_model, summary_lines

    summary = summarize_model(storage.open_model(common.one_model(directory, model)))
    write_text(common.STANDARD, [format_record(summary)] if as_json else summary_lines(summary))
