"""Minimum Bayes risk combination, with the systems' outputs as the possible references."""

from collections.abc import Iterator, Mapping, Sequence

from rerank.combine.correction import Correction, ScoredEdit, choose_in_groups
from rerank.combine.selectors.mbr import BETA_SQUARED
from rerank.nbest import Hypothesis, NBest
from rerank.nbest.outputs import Outputs, weights_of
from rerank.nbest.proposals import Proposal, propose_edits

_MOST_EDITS = 50
"""In a set that no system made. Trying each size takes cubic time."""


def combine_by_mbr(
    source: str | None,
    outputs: Mapping[str, str],
    *,
    edit_sets: bool = False,
    weights: Mapping[str, float] | None = None,
) -> Correction:
    """The output with the best expected F0.5 against them all, or the best set of edits.

    Among sets of one size, the expectation is a sum over their edits (Dembczyński et al. 2011). So
    each size is tried with its best edits that do not conflict, and each output too. Ties go to the
    earlier system.
    """
    base, sound = Outputs(source, outputs).settled()
    given = weights_of(outputs, weights)
    names = [name for name in sound if given[name]]
    shares = [given[name] / sum(given[each] for each in names) for name in names]
    proposals = propose_edits(NBest(base, tuple(Hypothesis(sound[name]) for name in names)))
    if not proposals:
        return Correction(base, ())
    made = [[p for p in proposals if rank in p.ranks] for rank in range(len(names))]
    options = [*made, *_best_of_each_size(proposals, made, shares)] if edit_sets else made
    expected = [_expected(option, made, shares) for option in options]
    edits = (
        ScoredEdit(edit, sum(shares[r] for r in ranks), tuple(names[r] for r in ranks))
        for edit, ranks, _, _ in options[expected.index(max(expected))]
    )
    return Correction(base, tuple(sorted(edits)))


_Sets = Sequence[Sequence[Proposal]]


def _worth(proposal: Proposal, size: int, made: _Sets, shares: Sequence[float]) -> float:
    """What the edit adds to the expected F-score of a set of this size."""
    parts = (shares[rank] / (size + BETA_SQUARED * len(made[rank])) for rank in proposal.ranks)
    return (1 + BETA_SQUARED) * sum(parts)


def _expected(option: Sequence[Proposal], made: _Sets, shares: Sequence[float]) -> float:
    if not option:  # No edits are exactly right where none are needed.
        return round(sum(share for share, own in zip(shares, made, strict=True) if not own), 12)
    return round(sum(_worth(proposal, len(option), made, shares) for proposal in option), 12)


def _best_of_each_size(
    proposals: Sequence[Proposal], made: _Sets, shares: Sequence[float]
) -> Iterator[list[Proposal]]:
    by_edit = {proposal.edit: proposal for proposal in proposals}
    for size in range(1, min(len(proposals), _MOST_EDITS) + 1):
        scored = [ScoredEdit(p.edit, _worth(p, size, made, shares), (*p.ranks,)) for p in proposals]
        best = sorted(scored, key=lambda each: -each.confidence)[: size * len(made)]
        yield [by_edit[edit] for [(edit, _, _)] in choose_in_groups(best, 0)[:size]]
