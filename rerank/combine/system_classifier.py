"""System combination with a classifier of the systems' edits."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from rerank.combine.correction import Correction, ScoredEdit, correct_greedily, correct_optimally
from rerank.combine.dependence import find_needs, share_confidence
from rerank.combine.selectors.vote import fill_failures
from rerank.combine.thresholds import best_threshold
from rerank.combine.training.gold_lists import LISTS_A_BATCH
from rerank.errors import InputError
from rerank.features import Batch, Resources
from rerank.features.columns import Columns, compute_families, require_columns
from rerank.features.system_edits import COMBINATION_FAMILIES
from rerank.learners.calibration import Sigmoid
from rerank.learners.logistic import NamedWeights
from rerank.learners.pool import Vector
from rerank.metrics import M2
from rerank.metrics.metric import Matrix
from rerank.nbest import Hypothesis, NBest
from rerank.nbest.outputs import Outputs, pool_changes
from rerank.nbest.proposals import Proposal
from rerank.parallel import batched


@dataclass(frozen=True, eq=False, kw_only=True)
class SystemClassifier:
    families: Sequence[str]
    resources: Resources
    weights: NamedWeights
    counts: Matrix
    """The correct, proposed and gold edits at each threshold, in cross-validation."""
    threshold: float

    def threshold_for(self, beta: float) -> float:
        """The one with the best F-score of this beta."""
        return best_threshold(self.counts, M2(beta=beta))

    def score(self, rows: Sequence[Outputs]) -> list[list[ScoredEdit]]:
        """Every edit of each sentence, with the probability that it is right."""
        batch = as_batch(rows, self.resources.systems)
        if not batch.proposals:
            return [[] for _ in rows]
        return with_confidences(
            batch, self.weights.log_odds(self.columns(batch)), self.resources.systems
        )

    def columns(self, batch: Batch) -> Columns:
        columns = compute_families(COMBINATION_FAMILIES, self.families, batch, self.resources)
        require_columns(columns, [*self.weights.numbers, *self.weights.categories])
        return columns

    def select(
        self, rows: Iterable[Outputs], *, threshold: float | None = None, optimal: bool = False
    ) -> Iterator[Correction]:
        """Take edits surest first, or else the `optimal` set of them."""
        least = self.threshold if threshold is None else threshold
        correct = correct_optimally if optimal else correct_greedily
        for some in batched(rows, LISTS_A_BATCH):
            for row, candidates in zip(some, self.score(some), strict=True):
                yield correct(row.source or "", candidates, least)


def as_batch(rows: Iterable[Outputs], systems: Sequence[str]) -> Batch:
    """A list for each row, with a hypothesis for each system."""
    lists = []
    for row in rows:
        if row.source is None and any(row.texts.values()):
            raise InputError("the classifier judges edits of the source; give --source")
        source, texts = fill_failures(row)
        lists.append(NBest(source, tuple(Hypothesis(texts[name]) for name in systems)))
    batch = Batch(lists)
    batch.by_list = list(map(_propose, lists))
    return batch


def _propose(nbest: NBest) -> list[Proposal]:
    pool = pool_changes(nbest.source, [hypothesis.text for hypothesis in nbest.hypotheses])
    tokens = nbest.source.split()
    return [Proposal(edit, ranks, nbest, tokens) for edit, ranks in pool]


def with_confidences(
    batch: Batch, log_odds: Vector, systems: Sequence[str]
) -> list[list[ScoredEdit]]:
    """Neighbouring edits that no system makes apart are judged together."""
    values = iter(Sigmoid()(log_odds).tolist())
    scored = []
    for proposals in batch.by_list:
        confidences = {proposal.edit: next(values) for proposal in proposals}
        if needs := find_needs(proposals):
            confidences |= share_confidence(confidences, needs)
        scored.append(
            [
                ScoredEdit(edit, confidences[edit], tuple(systems[rank] for rank in ranks))
                for edit, ranks, _, _ in proposals
            ]
        )
    return scored
