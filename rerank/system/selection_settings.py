"""What the parts that choose from lists are trained with."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from rerank.combine.classifier.learners import EDIT_LEARNERS
from rerank.combine.ranker.learners import RANKER_LEARNERS
from rerank.errors import check_names
from rerank.features import EDIT_FAMILIES, HYPOTHESIS_FAMILIES, Resources
from rerank.storage.plugins import Plugins
from rerank.text.files import PathLike


@dataclass(frozen=True, kw_only=True)
class SelectionSettings:
    edit_learner: str = "lightgbm"
    """Or "cw"."""
    ranker_learner: str = "svm"
    """Or "lightgbm" or "mert"."""
    without: Sequence[str] = ()
    """Families of features to leave out, of edits and of hypotheses."""
    plugins: Plugins = field(default_factory=Plugins)
    verifier: PathLike | None = None
    """A model whose verifier is to be a family of features. The new model gets a copy."""

    def __post_init__(self) -> None:
        check_names("edit classifier", [self.edit_learner], EDIT_LEARNERS)
        check_names("ranker", [self.ranker_learner], RANKER_LEARNERS)
        check_names("family of features", self.without, EDIT_FAMILIES | HYPOTHESIS_FAMILIES)

    def resources(self, sources: Iterable[str]) -> Resources:
        return self.plugins.for_training(sources, parse=not {"tags", "heads"} <= {*self.without})
