"""The number of votes that an edit needs follows from how the systems agree."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import accumulate

from rerank.combine.chances import chance_of
from rerank.combine.weighing.estimate import estimate_from_agreement
from rerank.combine.weighing.overlaps import Votes, are_alike, spread
from rerank.nbest import NBest

_ENOUGH_LISTS, _FEWEST_SYSTEMS = 1000, 5


def best_number_of_votes(lists: Sequence[NBest]) -> int | None:
    """Return the number at which the edits are worth most, by their estimated chances.

    Return None for a few systems, of which half is as good as any, or
    where there is too little to estimate from.
    """
    if not are_alike(lists) or len(names := lists[0].names) < _FEWEST_SYSTEMS:
        return None
    votes = Votes.of(spread(lists)[:_ENOUGH_LISTS])
    if not (estimate := estimate_from_agreement(votes, names)):
        return None
    worths = defaultdict[int, float](float)
    for makers, count in votes.groups.items():
        worths[len(makers)] += count * (chance_of(estimate.log_odds(makers)) - estimate.chance)
    numbers = range(len(names), 1, -1)
    return max(zip(accumulate(worths[number] for number in numbers), numbers, strict=True))[1]
