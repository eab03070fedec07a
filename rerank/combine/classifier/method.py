"""A trained classifier selects edits from one system's lists, or from systems' outputs."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from rerank.combine.by_threshold import ByThreshold
from rerank.combine.vote import best_stands
from rerank.nbest import NBest
from rerank.registry import CLASSIFIER, COMBINE, COMBINER, EDITS, SELECT
from rerank.selection.method import BETA, PRECISION, Method

if TYPE_CHECKING:
    from rerank.combine.classifier.blend import Blend

_PLENTY = 5000
"""A combiner that was trained on so many edits does not estimate the systems' weights again."""


@dataclass(kw_only=True)
class ByClassifier(ByThreshold):
    """This makes the edits that the model's classifier trusts."""

    model_jobs = (SELECT, COMBINE)
    needs_model = True

    beta: float | None = BETA.field()
    precision: float | None = PRECISION.field()
    blend: "Blend | None" = None
    """The scorer, if it is a combiner's classifier with the estimate that needs no labels."""

    def load(self) -> Method:
        request = self.request
        combiner = request.part(COMBINER) if request.job == COMBINE else None
        classifier = combiner.trained_for(CLASSIFIER) if combiner else request.part(EDITS)
        is_asked_for = request.method or self.threshold is not None or self.precision is not None
        if not (classifier.beats_best or is_asked_for):
            how = f"give a threshold, such as its own: --threshold {classifier.threshold:g}"
            return best_stands(request, "the edit classifier", how)
        resources = classifier.resources.running(request.jobs, request.device)
        classifier = replace(classifier, resources=resources)
        usual = classifier.threshold if self.beta is None else classifier.threshold_for(self.beta)
        blend = None
        if self.precision is not None:  # It was calibrated for the classifier alone.
            usual = classifier.threshold_for_precision(self.precision)
        elif combiner and combiner.estimate:
            from rerank.combine.classifier.blend import Blend

            blend = Blend(classifier, classifier.threshold, combiner.estimate, combiner.trust)
            usual = usual if self.beta is None else blend.threshold_for(self.beta, usual)
        loaded = replace(self, scorer=blend or classifier, blend=blend, usual_threshold=usual)
        return replace(loaded, systems=resources.systems, verifies=bool(resources.verifier))

    @property
    def adapts(self) -> bool:
        return self.blend is not None and self.blend.estimate.edits < _PLENTY

    def start(self, sample: Sequence[NBest]) -> Method:
        """Estimate again from any input that has more edits than a small training had."""
        return replace(self, scorer=self.blend.adapted(sample)) if self.blend and sample else self
