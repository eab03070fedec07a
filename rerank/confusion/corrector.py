"""The classifiers of all the tasks, applied to sentences."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rerank.confusion.classifier import TaskClassifier
from rerank.confusion.examples import Examples
from rerank.confusion.statistics import known_language
from rerank.confusion.tagging import Tagger
from rerank.errors import log
from rerank.text import Edit


class Suggestion(NamedTuple):
    edit: Edit
    log_odds: float
    task: str
    chosen: bool
    """Whether it is its classifier's decision."""


class Confusion(NamedTuple):
    tagger: Tagger
    classifiers: Sequence[TaskClassifier]
    l1: str | None = None

    def for_l1(self, l1: str | None) -> "Confusion":
        """Return a copy with the priors of this first language. Nothing is trained again."""
        known = {name for classifier in self.classifiers for name in classifier.by_l1}
        if l1 and not known:  # Stored models are promised to run so.
            log.warning("the classifiers learnt no first languages, so everyone's errors count")
            return self
        return self._replace(l1=known_language(l1, known))

    def suggest(self, sentences: Sequence[str], top: int | None = 3) -> list[list[Suggestion]]:
        """Return, for each tokenised sentence, the `top` other choices at each place, or all."""
        text, tokens = self.tagger.read(sentences), [sentence.split() for sentence in sentences]
        suggestions: list[list[Suggestion]] = [[] for _ in sentences]
        for classifier in self.classifiers:
            task, examples = classifier.task, Examples.find(text, classifier.task)
            odds = classifier.log_odds(examples, self.l1)
            orders = np.argsort(-odds, axis=1, kind="stable")[:, : task.group - 1][:, :top]
            choices = examples.choices.tolist()
            rows = zip(examples.places(), choices, odds.tolist(), orders.tolist(), strict=True)
            for (number, index), choice, row, order in rows:
                for label in order:
                    if edit := task.edit(tokens[number], index, choice, label):
                        chosen = label == order[0] and row[label] >= classifier.threshold
                        suggestions[number].append(Suggestion(edit, row[label], task.name, chosen))
        return suggestions
