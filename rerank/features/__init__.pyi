from .batch import Batch as Batch
from .family import FeatureFunction as FeatureFunction, Resources as Resources
from .tables import (
    EDIT_FAMILIES as EDIT_FAMILIES,
    HYPOTHESIS_FAMILIES as HYPOTHESIS_FAMILIES,
    hypothesis_features as hypothesis_features,
)
