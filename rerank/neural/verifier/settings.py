"""The settings for training a verifier."""

import math
from dataclasses import dataclass

from rerank.errors import OptionError
from rerank.text.files import PathLike


@dataclass(frozen=True)
class VerifierSettings:
    encoder: PathLike
    """A folder, or as a string, a name on the Hugging Face hub."""
    epochs: float | None = None
    """The passes over the data: by default three, or what an hour on two cores roughly allows."""
    device: str | None = None
    """The device, as PyTorch names it. By default it is a GPU, if there is one."""

    def __post_init__(self) -> None:
        if self.epochs is not None and not 0 < self.epochs < math.inf:
            raise OptionError("`epochs` must be a finite number above 0")
