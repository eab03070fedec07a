"""The places in some text where a task's choice is made, with the right choice at each."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rerank._native import TaskKind
from rerank.confusion.tagging import TaggedText
from rerank.confusion.tasks import DEFINITE, INDEFINITE, NO_ARTICLE, Task
from rerank.learners.naive_bayes import Keys
from rerank.learners.perceptron import Hashes
from rerank.text import AnnotatedSentence, Edit, extract_edits

Labels = NDArray[np.uint8]

ARTICLE_LABELS = {"a": INDEFINITE, "an": INDEFINITE, "the": DEFINITE}


class Examples(NamedTuple):
    text: TaggedText
    task: Task
    positions: NDArray[np.uint32]
    choices: Labels
    """The label that the writer chose at each position."""
    labels: Labels

    @classmethod
    def find(cls, text: TaggedText, task: Task) -> "Examples":
        """Find the examples in text that is taken to be correct."""
        positions, choices = text.sites(task.kind, task.labels)
        return cls(text, task, positions, choices, choices)

    @classmethod
    def annotated(
        cls, text: TaggedText, task: Task, gold: Sequence[AnnotatedSentence]
    ) -> "Examples":
        """Find the examples in the sources of `gold`, labelled by each one's first annotator.

        A word that is corrected to something outside the set counts as right.
        """
        examples = cls.find(text, task)
        labels, last = examples.choices.copy(), -1
        for row, (number, index) in enumerate(examples.places()):
            if number != last:
                last, source = number, gold[number].source
                reference = gold[number].reference(min(gold[number].annotations, default=0))
                tokens = source.split()
                edits = {edit.start: edit for edit in reversed(extract_edits(source, reference))}
            if index in edits:
                labels[row] = _label(task, tokens, edits[index], int(labels[row]))
        return examples._replace(labels=labels)

    @property
    def size(self) -> int:
        return len(self.positions)

    @property
    def sentences(self) -> NDArray[np.int64]:
        """Return the index of each example's sentence."""
        return np.searchsorted(self.text.starts(), self.positions, "right") - 1

    def places(self) -> list[tuple[int, int]]:
        """Return the index of each example's sentence, and of its token in that sentence."""
        numbers = self.sentences
        tokens = self.positions - self.text.starts()[numbers]
        return list(zip(numbers.tolist(), tokens.tolist(), strict=True))

    def select(self, rows: NDArray[np.bool_] | NDArray[np.int64] | slice) -> "Examples":
        return Examples(
            self.text, self.task, self.positions[rows], self.choices[rows], self.labels[rows]
        )

    def sample(self, most: int) -> "Examples":
        """Return at most so many examples, evenly spread."""
        return self if self.size <= most else self.select(np.arange(most) * self.size // most)

    def features(self) -> Hashes:
        return self.text.features(self.task.kind, self.positions, self.choices)

    def ngrams(self) -> Keys:
        return self.text.ngrams(self.task.kind, self.positions, self.choices)


def _label(task: Task, tokens: Sequence[str], gold: Edit, choice: int) -> int:
    old = " ".join(tokens[gold.start : gold.end]).lower().split()
    new = gold.replacement.lower().split()
    if task.kind is not TaskKind.ARTICLES:
        for label in task.rivals(choice):
            edit = task.edit(tokens, gold.start, choice, label)
            if edit and len(old) == 1 and new == [edit.replacement.lower()]:
                return label
        return choice
    rest = old[task.width(choice) :]
    if choice == NO_ARTICLE and not old:
        return ARTICLE_LABELS.get(new[-1], choice)
    if new == rest and old:
        return NO_ARTICLE
    return ARTICLE_LABELS.get(new[0], choice) if old and new and new[1:] == rest else choice
