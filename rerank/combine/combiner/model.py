"""A combiner holds what training learns about particular systems."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from rerank.combine.classifier.model import EditClassifier
from rerank.combine.memt.search import Memt
from rerank.combine.weighing.estimate import Estimate
from rerank.errors import MissingPartError
from rerank.registry import CLASSIFIER, MEMT, VOTE


@dataclass(frozen=True, eq=False, kw_only=True)
class Combiner:
    """Get one from `fit_combiner` or a model, and use it in a `Combination`."""

    systems: Sequence[str]
    trained: EditClassifier | Memt
    min_votes: int
    """The number of votes that was best in cross-validation."""
    beats_vote: bool
    estimate: Estimate | None = None
    """What the training outputs say with no labels. Without it, the classifier decides alone."""
    trust: float = 1.0
    """The classifier's share of each decision. The rest is the estimate's."""
    untrained: str = VOTE
    """The method to use if the trained one lost: "vote" or "reliability"."""

    @property
    def trained_method(self) -> str:
        return MEMT if isinstance(self.trained, Memt) else CLASSIFIER

    def trained_for(self, method: str) -> Any:
        """Return what was trained, which must be for this method."""
        trained = self.trained_method
        if trained != method:
            raise MissingPartError(
                f"the combiner was trained for {trained}, and not for {method};"
                f" `rerank train combiner --method {method}` trains that"
            )
        return self.trained

    @property
    def method(self) -> str:
        """Return what won in cross-validation: "vote", "reliability", "classifier" or "memt"."""
        return self.trained_method if self.beats_vote else self.untrained
