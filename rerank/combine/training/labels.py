"""A label says how right each edit is, for a classifier to learn from."""

from collections.abc import Sequence
from typing import TypeAlias

from rerank.features import Batch
from rerank.metrics import M2
from rerank.nbest.proposals import Proposal
from rerank.selection.greedy import correct_greedily
from rerank.selection.scored import Scored
from rerank.text import AnnotatedSentence, Edit, apply_edits

Labels: TypeAlias = list[tuple[float, float]]
"""For each edit, how many right edits it is worth, and how many wrong ones."""


def label_edits(batch: Batch, gold: Sequence[AnnotatedSentence]) -> list[bool]:
    """Tell whether the M2 scorer accepts each edit alone, however the annotator cut the change."""
    pairs = zip(batch.by_list, gold, strict=True)
    return [bool(right) for pair in pairs for right, _ in label_alone(*pair)]


def label_alone(proposals: Sequence[Proposal], sentence: AnnotatedSentence) -> Labels:
    if not any(sentence.annotations.values()):
        return [(0.0, 1.0)] * len(proposals)
    return [
        (1.0, 0.0) if any(0 < c.proposed <= c.correct for c in annotators) else (0.0, 1.0)
        for annotators in M2().counts(sentence, [proposal.applied for proposal in proposals])
    ]


def label_among_others(proposals: Sequence[Proposal], gold: AnnotatedSentence, m2: M2) -> Labels:
    """Label each of the systems' edits by what it does to the M2 counts.

    Alone, half of an annotator's edit would always be wrong. So an edit is weighed by the change
    that it makes among others: half among the majority's edits, and half among its proposers'.
    One that does no good is wrong even where M2 would merge it with a wrong neighbour at no cost.
    Learning that loophole gains a little in M2, and loses more in ERRANT.
    """
    systems = len(proposals[0].nbest.columns)
    votes = Scored(proposals[0].nbest, proposals, ()).with_weights([1.0] * systems)
    voted = correct_greedily(gold.source, votes.edits(), 0.5)
    majority = [scored.edit for scored in voted.edits]
    by_system = [[p.edit for p in proposals if rank in p.ranks] for rank in range(systems)]
    indices: dict[frozenset[Edit], int] = {}

    def with_and_without(edit: Edit, others: Sequence[Edit]) -> list[int]:
        rest = frozenset(other for other in others if not other.conflicts(edit))
        return [indices.setdefault(edits, len(indices)) for edits in (rest | {edit}, rest)]

    pairs = [
        [with_and_without(edit, others) for others in (majority, *(by_system[r] for r in ranks))]
        for edit, ranks, _, _ in proposals
    ]
    counts = m2.statistics(gold, [_applied(gold.source, edits) for edits in indices])
    effects: Labels = []
    for contexts in pairs:
        correct = _blend([counts[a].correct - counts[b].correct for a, b in contexts])
        wrong = _blend([counts[a].proposed - counts[b].proposed for a, b in contexts]) - correct
        right = max(correct, 0) - min(wrong, 0)
        effects.append((right, max(max(wrong, 0) - min(correct, 0), 1 - right)))
    return effects


def _blend(changes: Sequence[int]) -> float:
    return (changes[0] + sum(changes[1:]) / (len(changes) - 1)) / 2


def _applied(source: str, edits: frozenset[Edit]) -> str:
    """Apply the edits, but for conflicts, which pooling an edit with another cut can cause."""
    kept: list[Edit] = []
    for edit in sorted(edits):
        if not kept or not kept[-1].conflicts(edit):
            kept.append(edit)
    return apply_edits(source, kept)
