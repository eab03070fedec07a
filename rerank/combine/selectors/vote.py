"""System combination by voting on edits."""

import math
from collections.abc import Mapping

from rerank.combine.correction import Correction, ScoredEdit, correct_greedily
from rerank.errors import InputError
from rerank.nbest.outputs import Outputs, pool_changes, weights_of

_ROUNDING = 1e-9


def usual_share(systems: int) -> float:
    """Of the votes: half for up to eight systems, then four votes, and from twelve a third."""
    return min(1 / 2, max(4 / (systems or 1), 1 / 3))


def vote(
    source: str | None,
    outputs: Mapping[str, str],
    *,
    min_votes: float | None = None,
    weights: Mapping[str, float] | None = None,
) -> Correction:
    """Make each edit that enough of the named systems make: by default, the `usual_share`.

    A system has as many votes as its weight, but none where its output is empty or looping. Of
    conflicting edits, the one with more votes wins, and then that of the earlier system. With no
    source, the most central output stands in for it, and changing that takes more than half.
    """
    votes = weights_of(outputs, weights)
    if min_votes is not None and not 0 < min_votes <= math.fsum(votes.values()) + _ROUNDING:
        raise InputError(f"an edit cannot need {min_votes:g} votes of {sum(votes.values()):g}")
    base, sound = Outputs(source, outputs).settled()
    names = [name for name in sound if votes[name]]
    counts = [votes[name] for name in names]
    total = math.fsum(counts)
    if min_votes is None:
        needed = total * (
            0.5 + _ROUNDING if source is None else usual_share(len(names)) - _ROUNDING
        )
    else:
        needed = min_votes * (1 - _ROUNDING)
    passed = []
    for edit, ranks in pool_changes(base, [sound[name] for name in names]):
        if (
            received := math.fsum([counts[at] for at in ranks]) if weights else len(ranks)
        ) >= needed:
            voters = tuple([names[at] for at in ranks])
            passed.append(ScoredEdit(edit, round(received / total, 12), voters))
    return correct_greedily(base, passed, 0)


def fill_failures(row: Outputs) -> tuple[str, dict[str, str]]:
    """As `row.settled`, but a system that failed follows the others' vote, for a trained method."""
    source, sound = row.settled()
    if len(sound) == len(row.texts):
        return source, sound
    return source, dict.fromkeys(row.texts, vote(source, sound).text if sound else source) | sound
