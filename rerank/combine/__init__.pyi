from .combination import Combination as Combination, Outputs as Outputs
from .combiner import Combiner as Combiner
from .correction import Correction as Correction, ScoredEdit as ScoredEdit
from .scorers.classifier import EditSelector as EditSelector
from .scorers.edit_scorer import EditScorer as EditScorer
from .scorers.ranker import Ranker as Ranker
from .selectors.mbr import combine_by_mbr as combine_by_mbr, select_by_mbr as select_by_mbr
from .selectors.memt import Memt as Memt
from .selectors.oracle import oracle_edits as oracle_edits, oracle_hypothesis as oracle_hypothesis
from .selectors.vote import select_by_agreement as select_by_agreement, vote as vote
from .training.classifier import (
    TrainedSelector as TrainedSelector,
    train_edit_selector as train_edit_selector,
)
from .training.combiner import TrainedCombiner as TrainedCombiner, fit_combiner as fit_combiner
from .training.comparison import Comparison as Comparison
from .training.gold_lists import GoldLists as GoldLists
from .training.labels import label_edits as label_edits
from .training.ranker import RankingData as RankingData, TrainedRanker as TrainedRanker
