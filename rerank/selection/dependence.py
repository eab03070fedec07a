"""Some edits only work together, as far as a list shows."""

from collections.abc import Mapping, Sequence
from typing import TypeAlias

from rerank.nbest.proposals import Proposal
from rerank.text import Edit

Needs: TypeAlias = Mapping[Edit, Sequence[Edit]]
"""The other edits that must be made with each edit."""

_WIDEST_GAP = 1


def find_needs(proposals: Sequence[Proposal]) -> Needs:
    """Return what each edit needs: those at most a token away that it is never made without.

    "have went" becomes "has gone", and "a informations" becomes "some information"; half of such a
    change is often worse than none. A list that tries the halves apart shows that they can stand.
    """
    needs: dict[Edit, list[Edit]] = {}
    ordered = sorted((p for p in proposals if p.ranks), key=lambda proposal: proposal.edit)
    for index, left in enumerate(ordered):
        for right in ordered[index + 1 :]:
            if right.edit.start > left.edit.end + _WIDEST_GAP:
                break
            for one, other in ((left, right), (right, left)):
                if one.ranks[0] in other.ranks and set(one.ranks) <= set(other.ranks):
                    needs.setdefault(one.edit, []).append(other.edit)
    return needs


def group_of(edit: Edit, needs: Needs) -> list[Edit]:
    """Return the edit, and all that it needs, directly or not."""
    group, seen = [edit], {edit}
    for member in group:
        for other in needs.get(member, ()):
            if other not in seen:
                seen.add(other)
                group.append(other)
    return group


def share_confidence(confidences: Mapping[Edit, float], needs: Needs) -> dict[Edit, float]:
    """Give edits that need each other their mean confidence, and none more than what it needs."""
    groups = {edit: set(group_of(edit, needs)) for edit in needs}
    means = dict(confidences)
    for edit, group in groups.items():
        mutual = sorted(confidences[other] for other in group if edit in groups.get(other, ()))
        means[edit] = sum(mutual) / len(mutual)
    return {edit: min(means[other] for other in group) for edit, group in groups.items()}
