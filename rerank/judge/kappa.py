"""Cohen's kappa between judges and within each, on outputs as they saw them."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from itertools import combinations_with_replacement
from typing import NamedTuple

from rerank.judge.pairs import output_pairs
from rerank.judge.rankings import Ranking

LEAST_COMPARISONS = 50


class Agreement(NamedTuple):
    kappa: float
    comparisons: int


def agreement_by_judges(rankings: Iterable[Ranking]) -> dict[tuple[str, str], Agreement]:
    """For each two judges, and each with themselves, who judged a pair of outputs twice.

    Chance is from the shares of better, equal and worse among those judgments.
    """
    seen: defaultdict[object, defaultdict[str, Counter[int]]] = defaultdict(
        lambda: defaultdict(Counter)
    )
    for ranking in rankings:
        for first, second, verdict in output_pairs(ranking):
            seen[ranking.sentence, first, second][ranking.judge][verdict] += 1
    agreed, compared = Counter[tuple[str, str]](), Counter[tuple[str, str]]()
    verdicts: defaultdict[tuple[str, str], Counter[int]] = defaultdict(Counter)
    for by_judge in seen.values():
        for a, b in combinations_with_replacement(sorted(by_judge), 2):
            own, other, same = by_judge[a], by_judge[b], a == b
            if pairs := own.total() * (other.total() - same) // (1 + same):
                compared[a, b] += pairs
                agreed[a, b] += sum(n * (other[verdict] - same) for verdict, n in own.items()) // (
                    1 + same
                )
                verdicts[a, b] += own if same else own + other
    found = {}
    for judges, size in sorted(compared.items()):
        chance = sum((n / verdicts[judges].total()) ** 2 for n in verdicts[judges].values())
        kappa = (agreed[judges] / size - chance) / (1 - chance) if chance < 1 else 1.0
        found[judges] = Agreement(kappa, size)
    return found


def overall_agreement(
    by_judges: Mapping[tuple[str, str], Agreement], *, within: bool
) -> Agreement | None:
    """The mean by comparisons, of the pairs of judges that have enough of them."""
    chosen = [
        each
        for (a, b), each in by_judges.items()
        if (a == b) == within and each.comparisons >= LEAST_COMPARISONS
    ]
    size = sum(each.comparisons for each in chosen)
    return Agreement(sum(kappa * n for kappa, n in chosen) / size, size) if size else None
