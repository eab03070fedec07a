from .classifier.model import EditClassifier as EditClassifier
from .classifier.training import (
    TrainedClassifier as TrainedClassifier,
    train_edit_classifier as train_edit_classifier,
)
from .combination import (
    Combination as Combination,
    Correction as Correction,
    Outputs as Outputs,
    ScoredEdit as ScoredEdit,
)
from .combiner.model import Combiner as Combiner
from .combiner.training import TrainedCombiner as TrainedCombiner, fit_combiner as fit_combiner
from .edit_scorer import EditScorer as EditScorer
from .ranker.model import Ranker as Ranker
from .ranker.training import RankingData as RankingData
from .review.answers import format_answers as format_answers
from .review.questions import Question as Question, draw_questions as draw_questions
from .training.comparison import Comparison as Comparison
from .training.gold_lists import GoldLists as GoldLists
from .training.labels import label_edits as label_edits
