from pathlib import Path
from typing import Annotated

import typer

from rerank.cli.options import SameAsArgument, one_model


def export(
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="DIR", help="The directory to write into.")
    ],
    argument: Annotated[
        Path | None, typer.Argument(metavar="MODEL", help="A model with a decoder.")
    ] = None,
    model: SameAsArgument = None,
    partly: Annotated[
        bool, typer.Option("--partly", help="Leave out the features that Moses lacks.")
    ] = False,
) -> None:
    """Write a model's decoder for Moses: moses.ini, a phrase table and ARPA files.

    Example: rerank export plain-model -o moses-model
    """
    from rerank.decoder import export_moses
    from rerank.system import Model

    if not (path := one_model(argument, model)):
        raise typer.BadParameter("name the model to export")
    export_moses(Model(path).decoder, output, partly=partly)
