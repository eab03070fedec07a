"""Expected Wins (Bojar et al. 2013), with rank ranges and clusters (Koehn 2012)."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.csgraph import connected_components

from rerank.errors import InputError, log
from rerank.judge.pairs import Comparisons
from rerank.progress import track

Scores = NDArray[np.float64]
Method: TypeAlias = Callable[[Comparisons, np.random.Generator], Scores]

_TAIL = 0.025


class Standing(NamedTuple):
    system: str
    score: float
    best_rank: int
    worst_rank: int
    cluster: int


def expected_wins(pairs: Comparisons, _: np.random.Generator | None = None) -> Scores:
    """Return each system's chance to beat a random opponent, ties apart; even if all are ties."""
    decided = pairs.wins + pairs.wins.T
    shares = np.divide(pairs.wins, decided, np.full(decided.shape, 0.5), where=decided > 0)
    scores: Scores = (shares.sum(axis=1) - 0.5) / (len(shares) - 1)
    return scores


def standings(
    pairs: Comparisons, method: Method = expected_wins, *, samples: int = 1000, seed: int = 0
) -> list[Standing]:
    """Rank systems, best first, each with the middle 95% of its ranks in bootstrap samples.

    A cluster ends where no range above reaches any range below.
    """
    met = pairs.wins + pairs.ties
    _, groups = connected_components(met, directed=False)
    if groups.any():
        raise InputError(
            f"no judgments link {pairs.systems[0]} with {pairs.systems[int(groups.argmax())]}, even"
            " through other systems; add some that do, or rank each group by itself"
        )
    if unmet := np.argwhere(np.triu(met + met.T == 0, 1)).tolist():
        names = " and ".join(pairs.systems[index] for index in unmet[0])
        log.warning(
            "pairs of systems that never met count as even: %d, such as %s", len(unmet), names
        )
    random = np.random.default_rng(seed)
    scores = method(pairs, random)
    drawn = np.array(
        [method(pairs.resampled(random), random) for _ in track(range(samples), "resampling")]
    )
    # Systems with equal scores could have any of their ranks.
    best_ranks = np.sort((drawn[:, None, :] > drawn[:, :, None]).sum(axis=2) + 1, axis=0)
    worst_ranks = np.sort((drawn[:, None, :] >= drawn[:, :, None]).sum(axis=2), axis=0)
    cut, order = int(_TAIL * samples), np.argsort(-scores, kind="stable")
    best, worst = best_ranks[cut, order], worst_ranks[-1 - cut, order]
    ends = [worst[:index].max() < best[index:].min() for index in range(1, len(order))]
    systems = [pairs.systems[index] for index in order]
    columns = (scores[order], best, worst, 1 + np.cumsum([0, *ends]))
    return list(map(Standing, systems, *(column.tolist() for column in columns)))
