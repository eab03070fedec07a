"""Which systems make the same edits: all that the estimate knows of them."""

from collections import Counter
from collections.abc import Iterable, Sequence

from rerank.nbest import NBest
from rerank.nbest.proposals import propose_edits
from rerank.text.edits import edit_type

_REWORDING = "R:OTHER"
_ENOUGH = 30
"""Edits. A system that makes fewer, and far fewer than another, is left out."""
_ALIKE, _SAME = 0.75, 0.95
"""Systems that share less of their edits than the first are apart, and above the second are one."""


class Overlaps:
    """Systems go by their places in `names`, which lacks any with too few edits to judge."""

    def __init__(self, lists: Iterable[NBest]) -> None:
        groups: Counter[tuple[str, ...]] = Counter()
        made, rewordings = Counter[str](), Counter[str]()
        for nbest in map(NBest.top, lists):
            names = nbest.names
            for found in propose_edits(nbest):
                groups[makers := tuple([names[rank] for rank in found.ranks])] += 1
                made.update(makers)
                if edit_type(found.original, found.edit.replacement) == _REWORDING:
                    rewordings.update(makers)
        least = min(max(made.values(), default=0) / 10, _ENOUGH)
        self.names = sorted(name for name, count in made.items() if count >= least)
        known = {name: at for at, name in enumerate(self.names)}
        self.edits = groups.total()
        self.groups = [
            ([known[name] for name in makers if name in known], count)
            for makers, count in groups.items()
        ]
        """Each set of systems, with the number of edits that just they make."""
        self.shared = [[0] * len(self.names) for _ in self.names]
        for places, count in self.groups:
            for one in places:
                for other in places:
                    self.shared[one][other] += count
        self.made = [made[name] for name in self.names]
        self.reworded = [rewordings[name] / made[name] for name in self.names]
        """The share of each one's edits that replace words by unrelated ones."""
        self.sameness = [self._sameness(at) for at in range(len(self.names))]
        """For each pair, from 0 if they are independent to 1 if they are copies."""
        self.say = [1 / sum(row) for row in self.sameness]
        """Copies share one say."""
        self.originals = self._originals()
        """For each, the first system that it nearly copies, or itself."""

    def _sameness(self, at: int) -> list[float]:
        pairs = zip(self.shared[at], self.made, strict=True)
        dice = (2 * both / (self.made[at] + made) for both, made in pairs)
        return [min(max((share - _ALIKE) / (_SAME - _ALIKE), 0), 1) for share in dice]

    def _originals(self) -> list[int]:
        found: list[int] = []
        for at, row in enumerate(self.sameness):
            found.append(next((first for first in found if row[first] > 0.5), at))
        return found

    def confirmed(self, at: int) -> tuple[float, float]:
        """The share of its edits that another system makes, and of another's that it makes.

        The other is an average one, and not a copy of it, unless all are.
        """
        others = [say * (1 - same) for say, same in zip(self.say, self.sameness[at], strict=True)]
        if not any(others):
            return 1.0, 1.0
        both, theirs = (mean(values, others) for values in (self.shared[at], self.made))
        return min((both + 1) / self.made[at], 1), min((both + 1) / theirs, 1)

    def by_witnesses(self) -> list[list[int]]:
        """For each system, its edits that no other makes, that one does, and that two do."""
        counts = [[0, 0, 0] for _ in self.names]
        for makers, count in self.groups:
            if (others := len({self.originals[at] for at in makers}) - 1) < 3:
                for at in makers:
                    counts[at][others] += count
        return counts


def mean(values: Iterable[float], weights: Sequence[float]) -> float:
    return sum(value * weight for value, weight in zip(values, weights, strict=True)) / sum(weights)
