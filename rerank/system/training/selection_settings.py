"""What the parts that choose from lists are trained with."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from rerank.combine.training.edit_learners import EDIT_LEARNERS
from rerank.combine.training.ranker_learners import RANKER_LEARNERS
from rerank.errors import InputError
from rerank.features import EDIT_FAMILIES, HYPOTHESIS_FAMILIES, Resources
from rerank.system.plugins import Plugins
from rerank.text.files.inputs import quote


@dataclass(frozen=True, kw_only=True)
class SelectionSettings:
    edit_learner: str = "lightgbm"
    """Or "cw"."""
    ranker_learner: str = "svm"
    """Or "lightgbm" or "mert"."""
    without: Sequence[str] = ()
    """Families of features to leave out, of edits and of hypotheses."""
    plugins: Plugins = field(default_factory=Plugins)

    def __post_init__(self) -> None:
        for what, names, known in [
            ("edit classifier", [self.edit_learner], list(EDIT_LEARNERS)),
            ("ranker", [self.ranker_learner], list(RANKER_LEARNERS)),
            ("family of features", self.without, list(EDIT_FAMILIES | HYPOTHESIS_FAMILIES)),
        ]:
            if unknown := [name for name in names if name not in known]:
                raise InputError(
                    f"there is no {what} named {quote(unknown[0])}; there are {', '.join(known)}"
                )

    def resources(self, sources: Iterable[str]) -> Resources:
        return self.plugins.for_training(sources, parse=not {"tags", "heads"} <= {*self.without})
