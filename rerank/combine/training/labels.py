"""What each of the systems' edits does to the M2 counts: the labels of their classifier."""

from collections.abc import Sequence

from rerank.combine.correction import correct_greedily, weigh_edits
from rerank.metrics import M2
from rerank.nbest.proposals import Proposal
from rerank.text import AnnotatedSentence, Edit, apply_edits


def measure_edits(
    proposals: Sequence[Proposal], gold: AnnotatedSentence, systems: int, m2: M2
) -> dict[Edit, tuple[float, float]]:
    """How many right edits each one is worth, and how many wrong ones.

    Alone, half of an annotator's edit would always be wrong. So an edit is weighed by the change
    that it makes among others: half among the majority's edits, and half among its proposers'.
    One that does no good is wrong even where M2 would merge it with a wrong neighbour at no cost.
    Learning that loophole gains a little in M2, and loses more in ERRANT.
    """
    voted = correct_greedily(gold.source, weigh_edits(proposals, [1.0] * systems), 0.5)
    majority = [scored.edit for scored in voted.edits]
    own = [[p.edit for p in proposals if rank in p.ranks] for rank in range(systems)]
    places: dict[frozenset[Edit], int] = {}

    def with_and_without(edit: Edit, others: Sequence[Edit]) -> list[int]:
        rest = frozenset(other for other in others if not other.conflicts(edit))
        return [places.setdefault(edits, len(places)) for edits in (rest | {edit}, rest)]

    pairs = [
        [with_and_without(edit, others) for others in (majority, *(own[rank] for rank in ranks))]
        for edit, ranks, _, _ in proposals
    ]
    counts = m2.statistics(gold, [_applied(gold.source, edits) for edits in places])
    effects = {}
    for proposal, found in zip(proposals, pairs, strict=True):
        correct = _blend([counts[a].correct - counts[b].correct for a, b in found])
        wrong = _blend([counts[a].proposed - counts[b].proposed for a, b in found]) - correct
        right = max(correct, 0) - min(wrong, 0)
        effects[proposal.edit] = (right, max(max(wrong, 0) - min(correct, 0), 1 - right))
    return effects


def _blend(changes: Sequence[int]) -> float:
    return (changes[0] + sum(changes[1:]) / (len(changes) - 1)) / 2


def _applied(source: str, edits: frozenset[Edit]) -> str:
    """A system's edit that was pooled with another cut of it can conflict with its next."""
    kept: list[Edit] = []
    for edit in sorted(edits):
        if not kept or not kept[-1].conflicts(edit):
            kept.append(edit)
    return apply_edits(source, kept)
