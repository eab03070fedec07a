from .confidence_weighted import (
    SparseRows as SparseRows,
    train_confidence_weighted as train_confidence_weighted,
)
from .forest import Trees as Trees
from .indicators import Indicators as Indicators
from .mert import Optimum as Optimum, mert as mert
from .mira import mira as mira
from .pool import Pool as Pool
from .pro import pro as pro
from .ranking_svm import train_ranking_svm as train_ranking_svm
from .risk import minimum_risk as minimum_risk
from .trees import Rows as Rows, cross_validate_trees as cross_validate_trees
