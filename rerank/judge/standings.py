"""Expected Wins (Bojar et al. 2013), with rank ranges and clusters (Koehn 2012)."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from rerank.errors import log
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
    """The chance of beating an opponent drawn at random, ties apart. With only ties, it is even."""
    decided = pairs.wins + pairs.wins.T
    shares = np.divide(pairs.wins, decided, np.full(decided.shape, 0.5), where=decided > 0)
    scores: Scores = (shares.sum(axis=1) - 0.5) / (len(shares) - 1)
    return scores


def standings(
    pairs: Comparisons, method: Method = expected_wins, *, samples: int = 1000, seed: int = 0
) -> list[Standing]:
    """Best first, each with the middle 95% of its ranks in bootstrap samples of the judgments.

    A cluster ends where no range above reaches any range below.
    """
    met = pairs.wins + pairs.ties
    if unmet := np.argwhere(np.triu(met + met.T == 0, 1)).tolist():
        names = " and ".join(pairs.systems[at] for at in unmet[0])
        log.warning(
            "pairs of systems that never met count as even: %d, such as %s", len(unmet), names
        )
    random = np.random.default_rng(seed)
    scores = method(pairs, random)
    drawn = np.array(
        [method(pairs.resampled(random), random) for _ in track(range(samples), "resampling")]
    )
    # Systems with equal scores could have any of their ranks.
    ahead = np.sort((drawn[:, None, :] > drawn[:, :, None]).sum(axis=2) + 1, axis=0)
    level = np.sort((drawn[:, None, :] >= drawn[:, :, None]).sum(axis=2), axis=0)
    cut, order = int(_TAIL * samples), np.argsort(-scores, kind="stable")
    best, worst = ahead[cut, order], level[-1 - cut, order]
    ends = [worst[:at].max() < best[at:].min() for at in range(1, len(order))]
    columns = (scores[order], best, worst, 1 + np.cumsum([0, *ends]))
    return list(map(Standing, (pairs.systems[at] for at in order), *(c.tolist() for c in columns)))
