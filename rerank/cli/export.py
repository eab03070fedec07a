from pathlib import Path
from typing import Annotated

import typer


def export(
    model: Annotated[Path, typer.Argument(metavar="MODEL", help="A model with a decoder.")],
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="DIR", help="The directory to write into.")
    ],
    partly: Annotated[
        bool, typer.Option("--partly", help="Leave out the features that Moses lacks.")
    ] = False,
) -> None:
    """Write a model's decoder for Moses: moses.ini, a phrase table and ARPA files.

    Example: rerank export plain-model -o moses-model
    """
    from rerank.decoder import export_moses
    from rerank.system import Model

    export_moses(Model(model).decoder, output, partly=partly)
