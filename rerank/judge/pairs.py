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
    """Wins and ties of systems. A judgment of two outputs counts for every pair that gave them."""

    systems: Sequence[str]
    wins: Counts
    """The wins of each row's system over each column's."""
    ties: Counts
    """The ties, counted above the diagonal."""

    @property
    def size(self) -> int:
        return int(self.wins.sum() + self.ties.sum())

    def resampled(self, random: np.random.Generator) -> "Comparisons":
        """Draw as many judgments again, with replacement."""
        cells = np.stack([self.wins, self.ties])
        wins, ties = random.multinomial(self.size, cells.ravel() / self.size).reshape(cells.shape)
        return Comparisons(self.systems, wins, ties)

    def sign_test(self, first: int, second: int) -> float:
        """Return the two-tailed p-value that each of two systems wins as often as the other."""
        from scipy.special import bdtr

        fewer, more = sorted([int(self.wins[first, second]), int(self.wins[second, first])])
        return min(1.0, 2 * float(bdtr(fewer, fewer + more, 0.5)))


def output_pairs(ranking: Ranking) -> Iterator[tuple[Output, Output, int]]:
    """Yield each two outputs as shown, and 1, 0 or -1 as the first is better, equal or worse."""
    for (first, a), (second, b) in combinations(sorted(ranking.ranks), 2):
        yield first, second, (a < b) - (a > b)


def count_pairs(rankings: Iterable[Ranking]) -> Comparisons:
    """Count the wins and ties of each pair of systems. Systems with the same output tie."""
    ranked = [[(name, rank) for output, rank in r.ranks for name in output] for r in rankings]
    systems = sorted({name for ranks in ranked for name, _ in ranks})
    index_of = {name: index for index, name in enumerate(systems)}
    wins, ties = ([[0] * len(systems) for _ in systems] for _ in range(2))
    for ranks in ranked:
        best_first = sorted((rank, index_of[name]) for name, rank in ranks)
        for (a, first), (b, second) in combinations(best_first, 2):
            (wins if a < b else ties)[first][second] += 1
    pairs = Comparisons(systems, np.array(wins, np.int64), np.array(ties, np.int64))
    if not pairs.size:
        raise InputError("the judgments compare no two systems")
    return pairs
