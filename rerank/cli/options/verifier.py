"""The options of the commands that train a verifier, or borrow one."""

from pathlib import Path
from typing import Annotated

import typer

from rerank.cli.options.declaring import flag, option_group
from rerank.neural import VerifierSettings

WithVerifier = Annotated[
    Path | None, flag("Let this model's verifier judge each edit.", metavar="MODEL")
]


def _settings(
    encoder: Annotated[
        str | None,
        flag("Train a verifier from this encoder, a folder or a hub name.", metavar="NAME"),
    ] = None,
    epochs: Annotated[
        float | None,
        flag("Train it for N epochs, not three or what an hour on two cores allows.", metavar="N"),
    ] = None,
    device: Annotated[
        str | None,
        flag("Train it on this device, such as cpu or cuda:1, not the first GPU.", metavar="D"),
    ] = None,
) -> VerifierSettings | None:
    if encoder is None and (epochs, device) != (None, None):
        raise typer.BadParameter("--epochs and --device need --encoder")
    return None if encoder is None else VerifierSettings(encoder, epochs, device)


trains_verifier = option_group("training_verifier", _settings)
