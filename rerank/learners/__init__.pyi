from .calibration import (
    Sigmoid as Sigmoid,
    fit_logistic as fit_logistic,
    fit_sigmoid as fit_sigmoid,
)
from .confidence_weighted import (
    SparseRows as SparseRows,
    train_confidence_weighted as train_confidence_weighted,
)
from .folds import held_out_scores as held_out_scores
from .mert import mert as mert
from .mira import mira as mira
from .pool import Indicators as Indicators, Objective as Objective, Pool as Pool, Vector as Vector
from .pro import pro as pro
from .risk import minimum_risk as minimum_risk
from .trees import Rows as Rows, Trees as Trees, cross_validate_trees as cross_validate_trees
