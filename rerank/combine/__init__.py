"""Choosing among candidates: edit selection, and voting."""

from rerank.combine.agreement import select_by_agreement
from rerank.combine.correction import Correction, ScoredEdit
from rerank.combine.edit_selector import EditSelector
from rerank.combine.edit_training import GoldLists, train_edit_selector
from rerank.combine.voting import vote

__all__ = [
    "Correction",
    "EditSelector",
    "GoldLists",
    "ScoredEdit",
    "select_by_agreement",
    "train_edit_selector",
    "vote",
]
