"""Rankings as pairwise judgments."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rerank.errors import InputError
from rerank.judge.rankings import Output, Ranking

Counts = NDArray[np.int64]


class Comparisons(NamedTuple):
    """Between systems, so that a judgment of two outputs counts for every pair that gave them."""

    systems: Sequence[str]
    wins: Counts
    """Of each row over each column."""
    ties: Counts
    """Above the diagonal."""

    @property
    def size(self) -> int:
        return int(self.wins.sum() + self.ties.sum())

    def resampled(self, random: np.random.Generator) -> "Comparisons":
        """As many judgments, drawn with replacement."""
        cells = np.stack([self.wins, self.ties])
        wins, ties = random.multinomial(self.size, cells.ravel() / self.size).reshape(cells.shape)
        return Comparisons(self.systems, wins, ties)

    def sign_test(self, first: int, second: int) -> float:
        """The two-tailed p-value that each of two systems wins as often as the other."""
        from scipy.special import bdtr

        fewer, more = sorted([int(self.wins[first, second]), int(self.wins[second, first])])
        return min(1.0, 2 * float(bdtr(fewer, fewer + more, 0.5)))


def output_pairs(ranking: Ranking) -> Iterator[tuple[Output, Output, int]]:
    """Each two outputs as shown, and 1, 0 or -1 as the first is better, equal or worse."""
    for (first, a), (second, b) in combinations(sorted(ranking.ranks), 2):
        yield first, second, (a < b) - (a > b)


def count_pairs(rankings: Iterable[Ranking]) -> Comparisons:
    """Systems with the same output tie."""
    ranked = [[(name, rank) for output, rank in each.ranks for name in output] for each in rankings]
    systems = sorted({name for own in ranked for name, _ in own})
    places = {name: at for at, name in enumerate(systems)}
    wins, ties = ([[0] * len(systems) for _ in systems] for _ in range(2))
    for own in ranked:
        for (a, first), (b, second) in combinations(
            sorted((rank, places[name]) for name, rank in own), 2
        ):
            (wins if a < b else ties)[first][second] += 1
    found = Comparisons(systems, np.array(wins, np.int64), np.array(ties, np.int64))
    if not found.size:
        raise InputError("the judgments compare no two systems")
    return found
