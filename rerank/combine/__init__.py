"""Choosing among candidates: ranking, edit selection, system combination and oracles."""

from typing import TYPE_CHECKING

from rerank.lazy import lazy_names

if TYPE_CHECKING:
    from rerank.combine.agreement import select_by_agreement
    from rerank.combine.combination import Combination
    from rerank.combine.combiner import Combiner
    from rerank.combine.combiner_training import TrainedCombiner, fit_combiner
    from rerank.combine.comparison import Comparison
    from rerank.combine.consensus import combine_by_mbr
    from rerank.combine.correction import Correction, ScoredEdit
    from rerank.combine.edit_selector import EditSelector
    from rerank.combine.edit_training import TrainedSelector, label_edits, train_edit_selector
    from rerank.combine.gold_lists import GoldLists
    from rerank.combine.mbr import select_by_mbr
    from rerank.combine.memt import Memt
    from rerank.combine.oracle import oracle_edits, oracle_hypothesis
    from rerank.combine.outputs import Outputs
    from rerank.combine.ranker import Ranker
    from rerank.combine.ranker_training import RankingData, TrainedRanker
    from rerank.combine.voting import vote
else:
    __getattr__ = lazy_names(
        __name__,
        {
            "agreement": ["select_by_agreement"],
            "combination": ["Combination"],
            "combiner": ["Combiner"],
            "combiner_training": ["TrainedCombiner", "fit_combiner"],
            "comparison": ["Comparison"],
            "consensus": ["combine_by_mbr"],
            "correction": ["Correction", "ScoredEdit"],
            "edit_selector": ["EditSelector"],
            "edit_training": ["TrainedSelector", "label_edits", "train_edit_selector"],
            "gold_lists": ["GoldLists"],
            "mbr": ["select_by_mbr"],
            "memt": ["Memt"],
            "oracle": ["oracle_edits", "oracle_hypothesis"],
            "outputs": ["Outputs"],
            "ranker": ["Ranker"],
            "ranker_training": ["RankingData", "TrainedRanker"],
            "voting": ["vote"],
        },
    )

__all__ = [
    "Combination",
    "Combiner",
    "Comparison",
    "Correction",
    "EditSelector",
    "GoldLists",
    "Memt",
    "Outputs",
    "Ranker",
    "RankingData",
    "ScoredEdit",
    "TrainedCombiner",
    "TrainedRanker",
    "TrainedSelector",
    "combine_by_mbr",
    "fit_combiner",
    "label_edits",
    "oracle_edits",
    "oracle_hypothesis",
    "select_by_agreement",
    "select_by_mbr",
    "train_edit_selector",
    "vote",
]
