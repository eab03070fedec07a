from .rules import (
    EditRules as EditRules,
    RuleModel as RuleModel,
    train_edit_rules as train_edit_rules,
)
from .speller import ErrorModel as ErrorModel, Speller as Speller, train_speller as train_speller
from .suggester import Suggester as Suggester
from .word_list import WordList as WordList
