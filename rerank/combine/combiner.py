"""What training learns about particular systems."""

from collections.abc import Sequence
from dataclasses import dataclass

from rerank.combine.reliability.estimate import Estimate
from rerank.combine.scorers.classifier import EditSelector
from rerank.combine.selectors.memt import Memt
from rerank.combine.settings import CLASSIFIER, MEMT, VOTE


@dataclass(frozen=True, eq=False, kw_only=True)
class Combiner:
    """Get one from `fit_combiner` or a model, and use it in a `Combination`."""

    systems: Sequence[str]
    trained: EditSelector | Memt
    min_votes: int
    """The best number in cross-validation."""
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

    @property
    def method(self) -> str:
        """What won in cross-validation: "vote", "reliability", "classifier" or "memt"."""
        return self.trained_method if self.beats_vote else self.untrained
