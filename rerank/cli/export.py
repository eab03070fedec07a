from pathlib import Path
from typing import Annotated

import typer

from rerank import decoder, storage
from rerank.cli.options import common
from rerank.cli.options.declaring import argument, flag, output_flag


def run(
    output: Annotated[Path, output_flag("The directory to write into.", "DIR")],
    directory: Annotated[Path | None, argument("A model with a decoder.", "MODEL")] = None,
    model: common.ModelAgain = None,
    partly: Annotated[bool, flag("Leave out the features that Moses lacks.", "--partly")] = False,
) -> None:
    """The directory gets a moses.ini, a phrase table and ARPA files.

    Example: rerank export plain-model -o moses-model
    """
    if not (path := common.one_model(directory, model)):
        raise typer.BadParameter("name the model to export")
    decoder.export_moses(storage.Model(path).decoder, output, partly=partly)
