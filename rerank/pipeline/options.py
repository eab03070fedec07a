"""Everything that a pipeline is built from."""

import math
from dataclasses import dataclass, field
from numbers import Integral, Real
from typing import Any

from rerank.combine.settings import Settings
from rerank.errors import OptionError, check_names
from rerank.registry import COMBINE, CORRECT, DECODER, JOBS, NBEST, SELECT
from rerank.system import Plugins
from rerank.text.files import PathLike

OF_GENERATORS = ("prompt", "sampled", "temperature", "base_url", "timeout", "max_tokens")
_ONLY_FOR = {
    "generator": (NBEST, CORRECT),
    "beam": (NBEST, CORRECT),
    **dict.fromkeys([*OF_GENERATORS, "clean"], (NBEST, CORRECT)),
    "stage": (CORRECT,),
    "once": (CORRECT,),
    "confusion": (SELECT, COMBINE),
}
_NUMBERS: dict[str, tuple[Any, float, float]] = {
    "threshold": (Real, 0, 1),
    **dict.fromkeys(["beta", "scale", "min_votes", "temperature", "timeout"], (Real, 0, math.inf)),
    **dict.fromkeys(["k", "nbest", "max_tokens"], (Integral, 1, math.inf)),
    **dict.fromkeys(["beam", "jobs"], (Integral, 0, math.inf)),
}


@dataclass(frozen=True, kw_only=True)
class Options(Settings):
    """Besides those of the method. Each means what the flag of its name does."""

    raw: bool = False
    language: str | None = None
    """By default the model's, or else that of each text's script."""
    generator: str | None = DECODER
    """With None, `correct` is given lists, and only chooses from them."""
    beam: int | None = None
    prompt: PathLike | None = None
    sampled: bool | None = None
    temperature: float | None = None
    base_url: str | None = None
    timeout: float | None = None
    max_tokens: int | None = None
    clean: bool = True
    """The answers of `hf` and `chat`. Lists that are given are cleaned as they are read."""
    stage: str | None = None
    confusion: PathLike | None = None
    plugins: Plugins = field(default_factory=Plugins)
    jobs: int | None = None
    scheduler: str | None = None
    once: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        check_names("job", [self.job], JOBS)
        for name, (kind, least, most) in _NUMBERS.items():
            if (value := getattr(self, name)) is None:
                continue
            if not (isinstance(value, kind) and least <= value <= most and math.isfinite(value)):
                what, limit = "finite" if kind is Real else "whole", "to 1" if most == 1 else "up"
                raise OptionError(f"`{name}` must be a {what} number from {least} {limit}")
        if not isinstance(self.gold, bool):
            raise OptionError("`gold` is True if each list is paired with its gold edits")
        for name, jobs in _ONLY_FOR.items():
            if self.job not in jobs and getattr(self, name) != getattr(Options, name):
                raise OptionError(f"`{name}` is not for {self.job}")
        if self.timeout == 0:
            raise OptionError("`timeout` must be above 0")
        if self.language not in (None, "en") and not self.raw:
            raise OptionError("`language` is for ordinary text; give `raw`")

    @property
    def generates(self) -> bool:
        return self.job in (NBEST, CORRECT) and self.generator is not None

    @property
    def gives_lists(self) -> bool:
        return self.job == NBEST or bool(self.nbest)
