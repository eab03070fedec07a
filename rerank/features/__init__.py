"""Features of hypotheses and of edits, in named families."""

from rerank.features.batch import Batch
from rerank.features.edits import EDIT_FAMILIES, edit_features
from rerank.features.hypotheses import HYPOTHESIS_FAMILIES, hypothesis_features
from rerank.features.resources import FeatureFunction, Resources

__all__ = [
    "EDIT_FAMILIES",
    "HYPOTHESIS_FAMILIES",
    "Batch",
    "FeatureFunction",
    "Resources",
    "edit_features",
    "hypothesis_features",
]
