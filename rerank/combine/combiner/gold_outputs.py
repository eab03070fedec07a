"""The systems' outputs to learn from are divided for cross-validation."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from rerank.corpus import split_folds
from rerank.errors import InputError
from rerank.metrics import M2, Counts
from rerank.nbest import NBest
from rerank.text import AnnotatedSentence

FOLDS = 4
_FEW_EDITS = 20


@dataclass(frozen=True, kw_only=True)
class _RememberingM2(M2):
    """Training scores the same few corrections of a sentence again and again."""

    known: dict[int, dict[str, list[Counts]]] = field(default_factory=dict, compare=False)

    def counts(self, sentence: AnnotatedSentence, hypotheses: Sequence[str]) -> list[list[Counts]]:
        known = self.known.setdefault(id(sentence), {})
        if new := [text for text in hypotheses if text not in known]:
            known |= zip(new, super().counts(sentence, new), strict=True)
        return [known[text] for text in hypotheses]


class GoldOutputs:
    """Folds are runs of the corpus, and so differ in level or topic where the corpus does.

    Each has the same weight in what is learnt. Otherwise the one with the most errors would decide.
    """

    def __init__(self, rows: Sequence[NBest], gold: Sequence[AnnotatedSentence]) -> None:
        if len(rows) != len(gold):
            counts = f"outputs for {len(rows):,} sentences, and gold edits for {len(gold):,}"
            raise InputError(f"there are {counts}")
        if len(gold) < FOLDS or not any(any(s.annotations.values()) for s in gold):
            raise InputError("there are too few sentences or gold edits to learn from; use more")
        self.gold = gold
        self.m2: M2 = _RememberingM2()
        """The official scorer, for these sentences only."""
        self.rows = []
        for sentence, row in zip(gold, rows, strict=True):
            systems = row.systems and row.systems._replace(has_source=True)
            self.rows.append(row.replace(source=sentence.source, systems=systems))
        self.systems = list(rows[0].names)
        if len(self.systems) < 2 or any({*row.names} != {*self.systems} for row in rows):
            raise InputError("each sentence needs outputs from the same two or more systems")
        self.folds = split_folds(gold, FOLDS)
        self.fold_of = np.zeros(len(gold), np.int64)
        for number, members in enumerate(self.folds):
            self.fold_of[members] = number
        edits = [sum(map(len, s.annotations.values())) / (len(s.annotations) or 1) for s in gold]
        sizes = np.bincount(self.fold_of, edits) + _FEW_EDITS
        self.fold_weights = sizes.mean() / sizes
