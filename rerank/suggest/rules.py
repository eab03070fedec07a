"""Rules that carry frequent edits over to words and contexts that training never saw."""

from collections.abc import Sequence

from rerank import _native
from rerank.lm import WordClasses
from rerank.suggest.suggester import Suggester
from rerank.suggest.word_list import WordList
from rerank.text.files.binary_models import BinaryModel, Image


class RuleModel(BinaryModel[Image]):
    """The rules and their weights, which hold only with the classes that they were learnt with."""

    _opener = staticmethod(lambda image: image)


class EditRules(Suggester):
    """Rules that insert, delete and replace frequent words, and change any word's ending or case.

    A rule may also change the case of the next word, as when a comma becomes a full stop. A
    logistic model of the words and classes around each place gives the odds that a rule is needed
    there, and unlikely ones are not suggested.
    """

    def __init__(self, model: RuleModel, words: WordList, classes: WordClasses) -> None:
        super().__init__(_native.EditRules(model._native, words._native, classes._native))
        self.model = model
        self.words = words
        self.classes = classes


def train_edit_rules(
    pairs: Sequence[tuple[str, str]], words: WordList, classes: WordClasses
) -> EditRules:
    """Learn rules from pairs of a source and its correction.

    An edit seen three times is a rule, and so is a change of ending seen in three different words.
    """
    image = _native.EditRules.train(pairs, words._native, classes._native)
    return EditRules(RuleModel(image), words, classes)
