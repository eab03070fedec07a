from .batch import Batch as Batch
from .edits import EDIT_FAMILIES as EDIT_FAMILIES, edit_features as edit_features
from .hypotheses import (
    HYPOTHESIS_FAMILIES as HYPOTHESIS_FAMILIES,
    hypothesis_features as hypothesis_features,
)
from .resources import FeatureFunction as FeatureFunction, Resources as Resources
