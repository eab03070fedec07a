"""Cohen's kappa between judges and within each, on outputs as they saw them."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from itertools import combinations_with_replacement
from typing import NamedTuple

from rerank.judge.pairs import output_pairs
from rerank.judge.rankings import Ranking

MIN_COMPARISONS = 50


class Agreement(NamedTuple):
    kappa: float
    comparisons: int


def agreement_by_judges(rankings: Iterable[Ranking]) -> dict[tuple[str, str], Agreement]:
    """Return kappa for each two judges, and each with themselves, who judged a pair twice.

    Chance is from the shares of better, equal and worse among those judgments.
    """
    by_pair: defaultdict[object, defaultdict[str, Counter[int]]] = defaultdict(
        lambda: defaultdict(Counter)
    )
    for ranking in rankings:
        for first, second, verdict in output_pairs(ranking):
            by_pair[ranking.sentence, first, second][ranking.judge][verdict] += 1
    agreed, compared = Counter[tuple[str, str]](), Counter[tuple[str, str]]()
    verdicts: defaultdict[tuple[str, str], Counter[int]] = defaultdict(Counter)
    for by_judge in by_pair.values():
        for a, b in combinations_with_replacement(sorted(by_judge), 2):
            one, other = by_judge[a], by_judge[b]
            if a == b:
                pairs = math.comb(one.total(), 2)
                agreeing = sum(math.comb(count, 2) for count in one.values())
            else:
                pairs = one.total() * other.total()
                agreeing = sum(count * other[verdict] for verdict, count in one.items())
            if pairs:
                compared[a, b] += pairs
                agreed[a, b] += agreeing
                verdicts[a, b] += one if a == b else one + other
    agreements = {}
    for judges, size in sorted(compared.items()):
        chance = sum((n / verdicts[judges].total()) ** 2 for n in verdicts[judges].values())
        kappa = (agreed[judges] / size - chance) / (1 - chance) if chance < 1 else 1.0
        agreements[judges] = Agreement(kappa, size)
    return agreements


def overall_agreement(
    by_judges: Mapping[tuple[str, str], Agreement], *, within: bool
) -> Agreement | None:
    """Average kappa, weighted by comparisons, over the pairs of judges that have enough."""
    chosen = [
        agreement
        for (a, b), agreement in by_judges.items()
        if (a == b) == within and agreement.comparisons >= MIN_COMPARISONS
    ]
    size = sum(agreement.comparisons for agreement in chosen)
    return Agreement(sum(kappa * n for kappa, n in chosen) / size, size) if size else None
