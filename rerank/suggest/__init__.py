"""Corrections that no phrase table has seen: spelling, and rules that generalise frequent edits.

This package is internal, and may change.
"""

from rerank.suggest.rules import EditRules, RuleModel, train_edit_rules
from rerank.suggest.speller import ErrorModel, Speller, train_speller
from rerank.suggest.suggester import Suggester, Suggestion
from rerank.suggest.word_list import WordList

__all__ = [
    "EditRules",
    "ErrorModel",
    "RuleModel",
    "Speller",
    "Suggester",
    "Suggestion",
    "WordList",
    "train_edit_rules",
    "train_speller",
]
