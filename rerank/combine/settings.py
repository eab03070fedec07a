"""What a method is chosen and set up by."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from rerank import lm, metrics, neural
from rerank.errors import MissingPartError, OptionError
from rerank.registry import COMBINER
from rerank.text.files import PathLike

VOTE, CLASSIFIER, MEMT, MBR, ORACLE = "vote", "classifier", "memt", "mbr", "oracle"
BEST, RELIABILITY = "1-best", "reliability"


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The registry says which method takes which of the options from `model` on."""

    job: str
    parts: Callable[[str], Any] | None = None
    """The model's part of this name. It raises `MissingPartError` if there is none."""
    method: str | None = None
    k: int | None = None
    """How many of each list's best to use. By default all, or as many as a model learnt from."""
    model: bool = False
    """Whether the model was given for this job, so that leaving it unused is a mistake."""
    gold: bool = False
    """Whether each list comes with its gold edits."""
    min_votes: float | None = None
    threshold: float | None = None
    beta: float | None = None
    """In place of a threshold: the one that was best for this F-score in training."""
    optimal: bool = False
    edit_sets: bool = False
    scale: float | None = None
    metric: "metrics.Metric | None" = None
    nbest: int | None = None
    """How many of MEMT's sentences to give, as a list."""
    native: Sequence[PathLike] | None = None
    language_model: "lm.LanguageModel | None" = None
    verifier: PathLike | None = None
    judge: "neural.Verifier | None" = None
    """The verifier itself, in place of its model's path."""
    weights: Sequence[float] | Mapping[str, float] | None = None

    def __post_init__(self) -> None:
        if self.model and self.weights is not None:
            raise OptionError("`weights` are for the methods with no `model`")
        if None not in (self.threshold, self.beta):
            raise OptionError("give a `threshold` or a `beta`, not both")

    def part(self, name: str) -> Any:
        if not self.parts:
            what = f"`method` {self.method}" if self.method else "the classifier"
            raise OptionError(
                f"{what} needs a model: give `model`; `rerank train {name}` makes one"
            )
        return self.parts(name)

    def combiner(self, method: str) -> Any:
        """The model's combiner, which must have been trained for this method."""
        combiner = self.part(COMBINER)
        if (trained := combiner.trained_method) != method:
            raise MissingPartError(f"the combiner was trained for {trained}, and not for {method}")
        return combiner
