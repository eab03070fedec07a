"""Choosing among candidates: ranking, edit selection, MBR, voting and oracles."""

from rerank.combine.agreement import select_by_agreement
from rerank.combine.comparison import Comparison
from rerank.combine.correction import Correction, ScoredEdit
from rerank.combine.edit_selector import EditSelector
from rerank.combine.edit_training import TrainedSelector, label_edits, train_edit_selector
from rerank.combine.gold_lists import GoldLists
from rerank.combine.mbr import select_by_mbr
from rerank.combine.oracle import oracle_edits, oracle_hypothesis
from rerank.combine.ranker import Ranker
from rerank.combine.ranker_training import RankingData, TrainedRanker
from rerank.combine.voting import vote

__all__ = [
    "Comparison",
    "Correction",
    "EditSelector",
    "GoldLists",
    "Ranker",
    "RankingData",
    "ScoredEdit",
    "TrainedRanker",
    "TrainedSelector",
    "label_edits",
    "oracle_edits",
    "oracle_hypothesis",
    "select_by_agreement",
    "select_by_mbr",
    "train_edit_selector",
    "vote",
]
