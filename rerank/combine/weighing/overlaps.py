"""All that the estimate knows of the systems is which of them make the same edits."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from rerank.nbest import NBest
from rerank.nbest.proposals import propose_edits
from rerank.text.edits import edit_type

_REWORDING = "R:OTHER"
_ENOUGH_EDITS = 30
"""A system that makes fewer edits than this, and far fewer than another, is left out."""
_ALIKE, _SAME = 0.75, 0.95
"""Systems that share less of their edits than the first are apart, and above the second are one."""


class Votes(NamedTuple):
    """These are the counts of a sample's edits."""

    groups: Counter[tuple[str, ...]]
    """Each set of systems has the number of edits that just they make."""
    rewordings: Counter[tuple[str, ...]]
    """These are the same, for the edits that replace words by unrelated ones."""
    tokens: int

    @classmethod
    def of(cls, lists: Iterable[NBest]) -> "Votes":
        groups, rewordings, tokens = Counter[tuple[str, ...]](), Counter[tuple[str, ...]](), 0
        for nbest in map(NBest.top, lists):
            names, tokens = nbest.names, tokens + nbest.source.count(" ") + 1
            for proposal in propose_edits(nbest):
                makers = tuple([names[rank] for rank in proposal.ranks])
                groups[makers] += 1
                if edit_type(proposal.original, proposal.edit.replacement) == _REWORDING:
                    rewordings[makers] += 1
        return cls(groups, rewordings, tokens)

    def among(self, names: Collection[str]) -> "Votes":
        """Return the counts as if there were only these systems."""
        groups, rewordings = Counter[tuple[str, ...]](), Counter[tuple[str, ...]]()
        for makers, count in self.groups.items():
            if kept := tuple(name for name in makers if name in names):
                groups[kept] += count
                rewordings[kept] += self.rewordings[makers]
        return Votes(groups, rewordings, self.tokens)


def are_alike(lists: Sequence[NBest]) -> bool:
    """Tell whether these are the same systems' outputs, with sources and with no given weights."""
    names = {*lists[0].names} if lists else set()
    pools = {nbest.systems for nbest in lists}
    return bool(names) and all(
        pool and pool.has_source and not pool.weights and {*pool.names} == names for pool in pools
    )


def spread(lists: Sequence[NBest], runs: int = 16) -> list[NBest]:
    """Reorder the lists so that any start of them is drawn evenly from all."""
    return [nbest for first in range(runs) for nbest in lists[first::runs]]


def by_system(groups: Counter[tuple[str, ...]]) -> Counter[str]:
    totals = Counter[str]()
    for makers, count in groups.items():
        for name in makers:
            totals[name] += count
    return totals


class Overlaps:
    """Systems go by their indices in `names`, which lacks any with too few edits to judge."""

    def __init__(self, votes: Votes) -> None:
        groups = votes.groups
        totals, rewordings = by_system(groups), by_system(votes.rewordings)
        least = min(max(totals.values(), default=0) / 10, _ENOUGH_EDITS)
        self.names = sorted(name for name, count in totals.items() if count >= least)
        indices = {name: index for index, name in enumerate(self.names)}
        self.edits = groups.total()
        self.groups = [
            ([indices[name] for name in makers if name in indices], count)
            for makers, count in groups.items()
        ]
        """Each set of systems, with the number of edits that just they make."""
        self.shared = [[0] * len(self.names) for _ in self.names]
        for systems, count in self.groups:
            for one in systems:
                for other in systems:
                    self.shared[one][other] += count
        self.edit_counts = [totals[name] for name in self.names]
        self.reworded = [rewordings[name] / totals[name] for name in self.names]
        """The share of each one's edits that replace words by unrelated ones."""
        self.sameness = [self._sameness(index) for index in range(len(self.names))]
        """For each pair, from 0 if they are independent to 1 if they are copies."""
        self.independence = [1 / sum(row) for row in self.sameness]
        """Each system's weight as a witness. Copies share a weight of 1."""
        self.originals: list[int] = []
        """For each system, the first that it nearly copies, or itself."""
        for system, row in enumerate(self.sameness):
            self.originals.append(next((i for i in self.originals if row[i] > 0.5), system))

    def _sameness(self, system: int) -> list[float]:
        pairs = zip(self.shared[system], self.edit_counts, strict=True)
        dice = (2 * both / (self.edit_counts[system] + count) for both, count in pairs)
        return [clipped((share - _ALIKE) / (_SAME - _ALIKE)) for share in dice]

    def confirmed(self, system: int) -> tuple[float, float]:
        """Return the share of its edits that another system makes, and of another's that it makes.

        The other is an average one, and not a copy of it, unless all are.
        """
        pairs = zip(self.independence, self.sameness[system], strict=True)
        others = [weight * (1 - same) for weight, same in pairs]
        if not any(others):
            return 1.0, 1.0
        both, other_edits = mean(self.shared[system], others), mean(self.edit_counts, others)
        return min((both + 1) / self.edit_counts[system], 1), min((both + 1) / other_edits, 1)

    def by_witnesses(self) -> list[list[int]]:
        """Count each system's edits that no other makes, that one does, and that two do."""
        counts = [[0, 0, 0] for _ in self.names]
        for makers, count in self.groups:
            others = len({self.originals[system] for system in makers}) - 1
            if others < 3:
                for system in makers:
                    counts[system][others] += count
        return counts


def clipped(share: float) -> float:
    return min(max(share, 0), 1)


def mean(values: Iterable[float], weights: Sequence[float]) -> float:
    return sum(value * weight for value, weight in zip(values, weights, strict=True)) / sum(weights)
