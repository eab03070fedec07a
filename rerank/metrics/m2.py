"""MaxMatch, the M2 score of Dahlmeier and Ng (2012), with the official scorer's exact counts."""

import logging
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from rerank import _native
from rerank.errors import InputError
from rerank.text import AnnotatedSentence
from rerank.text.inputs import quote
from rerank.text.lockstep import in_lockstep
from rerank.version import __version__

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

log = logging.getLogger(__name__)

# The F-score against which `statistics` weighs annotators.
_TYPICAL_F = 0.4


class Counts(NamedTuple):
    """Numbers of edits."""

    correct: int
    proposed: int
    gold: int


class M2Score(NamedTuple):
    """The score, precision and recall are in percent."""

    score: float
    precision: float
    recall: float
    correct: int
    proposed: int
    gold: int


@dataclass(frozen=True, kw_only=True)
class M2:
    """The metric and its settings, whose defaults are the official ones."""

    beta: float = 0.5
    max_unchanged: int = 2
    ignore_case_and_spacing: bool = False

    def __post_init__(self) -> None:
        if not 0 <= self.beta < 1e100 or self.max_unchanged < 0:
            raise InputError("beta and the number of unchanged words must be numbers from 0 up")

    @property
    def signature(self) -> str:
        case = "ignored" if self.ignore_case_and_spacing else "kept"
        return f"m2|beta:{self.beta:g}|unchanged:{self.max_unchanged}|case:{case}|v:{__version__}"

    def score(self, hypotheses: Iterable[str], gold: Iterable[AnnotatedSentence]) -> M2Score:
        """The corpus score of one hypothesis for each sentence."""
        pairs = in_lockstep([("the gold data", gold), ("the system's output", hypotheses)])
        return self.total(self.counts(sentence, [hypothesis])[0] for sentence, hypothesis in pairs)

    def counts(self, sentence: AnnotatedSentence, hypotheses: Sequence[str]) -> list[list[Counts]]:
        """For each hypothesis, its counts against each annotator, in the order of their ids."""
        annotations = [
            [edit[:3] for edit in edits] for _, edits in sorted(sentence.annotations.items())
        ]
        results = _native.count_m2(
            sentence.source,
            hypotheses,
            annotations or [[]],
            min(self.max_unchanged, _native.MAX_TOKENS),
            self.ignore_case_and_spacing,
        )
        if any(bounded for _, bounded in results):
            log.warning(
                "a hypothesis for %s loops or is unrelated, so it is matched by a bounded search",
                quote(sentence.source),
            )
        return [[Counts(*counts) for counts in by_annotator] for by_annotator, _ in results]

    def total(self, sentences: Iterable[Sequence[Counts]]) -> M2Score:
        """The corpus score, from each sentence's counts against each of its annotators.

        Each sentence takes the annotator who gives the best score so far, so their order matters.
        """
        total = Counts(0, 0, 0)
        for annotators in sentences:
            total = self.add(total, annotators)
        return self.from_counts(total)

    def add(self, total: Counts, annotators: Sequence[Counts]) -> Counts:
        """The running total after one more sentence."""
        correct, proposed, gold = total
        sums = [Counts(correct + c, proposed + p, gold + g) for c, p, g in annotators]
        return sums[0] if len(sums) == 1 else max(sums, key=self._preference)

    def _preference(self, counts: Counts) -> tuple[float, int, float]:
        weight = self.beta * self.beta
        divisor = weight * counts.gold + counts.proposed
        f_score = (1 + weight) * counts.correct / divisor if divisor else 1.0
        return f_score, counts.correct, -divisor

    def from_counts(self, counts: Counts) -> M2Score:
        precision = counts.correct / counts.proposed if counts.proposed else 1.0
        recall = counts.correct / counts.gold if counts.gold else 1.0
        weight = self.beta * self.beta
        divisor = weight * precision + recall
        f_score = (1 + weight) * precision * recall / divisor if divisor else 0.0
        return M2Score(100 * f_score, 100 * precision, 100 * recall, *counts)

    def statistics(self, sentence: AnnotatedSentence, hypotheses: Sequence[str]) -> list[Counts]:
        """For each hypothesis, counts that can simply be summed, as tuning needs.

        They are against the annotator who would add most to a large corpus with a typical score.
        With one annotator, their sum is exactly the official one.
        """
        weight = self.beta * self.beta

        def gain(counts: Counts) -> float:
            cost = _TYPICAL_F * (weight * counts.gold + counts.proposed)
            return (1 + weight) * counts.correct - cost

        return [max(annotators, key=gain) for annotators in self.counts(sentence, hypotheses)]

    def evaluate(self, totals: "NDArray[np.float64]") -> "NDArray[np.float64]":
        """The score of each row of summed statistics."""
        correct, proposed, gold = totals.T
        weight = self.beta * self.beta
        divisor = weight * gold + proposed
        nothing = divisor == 0
        scores: NDArray[np.float64] = 100 * ((1 + weight) * correct + nothing) / (divisor + nothing)
        return scores
