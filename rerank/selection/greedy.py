"""Edits are taken surest first, unless they conflict with one that is already made."""

from collections.abc import Iterable
from itertools import pairwise

from rerank.registry import VERIFIER
from rerank.selection.correction import Correction, ScoredEdit
from rerank.selection.dependence import Needs, group_of, share_confidence
from rerank.selection.scored import Scored, ScoredLists
from rerank.text import Edit


def select_greedily(lists: ScoredLists, threshold: float) -> list[Correction]:
    """Make the edits with at least this confidence. In most lists none clash, and C++ takes all."""

    def decide(scored: Scored) -> Correction:
        return correct_greedily(scored.nbest.source, scored.edits(), threshold, scored.needs)

    plain = lists.plain_corrections([threshold] * len(lists), needs=True)
    return [correction or decide(lists[index]) for index, correction in enumerate(plain)]


def choose_in_groups(
    candidates: Iterable[ScoredEdit], threshold: float, needs: Needs | None = None
) -> list[list[ScoredEdit]]:
    """Return the confident edits that conflict with none before them, surest first.

    This is the selection of Hoang, Chollampatt and Ng (2016), except that an edit comes in a group
    with those that it `needs`. Edits that need each other share their mean confidence, and none is
    surer than what it needs. Ties go to the earlier candidate. The choice at a higher threshold is
    the beginning of the choice at a lower one.
    """
    by_edit = {scored.edit: scored for scored in candidates}
    if needs:
        confidences = {edit: scored.confidence for edit, scored in by_edit.items()}
        for edit, shared in share_confidence(confidences, needs).items():
            by_edit[edit] = by_edit[edit]._replace(confidence=shared)
    groups: list[list[ScoredEdit]] = []
    chosen: dict[Edit, ScoredEdit] = {}
    confident = (scored for scored in by_edit.values() if scored.confidence >= threshold)
    for scored in sorted(confident, key=lambda scored: -scored.confidence):
        if scored.edit in chosen:
            continue
        group = [by_edit[edit] for edit in group_of(scored.edit, needs or {}) if edit not in chosen]
        if not any(exclude_each_other(a, b) for a in group for b in chosen.values()):
            groups.append(group)
            chosen.update((member.edit, member) for member in group)
    return groups


def exclude_each_other(a: ScoredEdit, b: ScoredEdit) -> bool:
    """Tell if they conflict, or are two cuts of one change, like adding "." and "we" to ". We"."""
    left, right = (a.edit, b.edit) if a.edit < b.edit else (b.edit, a.edit)
    if left.end != right.start or left.conflicts(right):
        return left.conflicts(right)
    doubled = left.replacement.rpartition(" ")[2] == right.replacement.partition(" ")[0] != ""
    return doubled and {*a.origin} & {*b.origin} <= {VERIFIER}


def correct_greedily(
    source: str, candidates: Iterable[ScoredEdit], threshold: float, needs: Needs | None = None
) -> Correction:
    if not needs:
        candidates = [scored for scored in candidates if scored.confidence >= threshold]
        ordered = sorted(candidates)
        if all(a.edit.end < b.edit.start for a, b in pairwise(ordered)):  # The usual case.
            return Correction(source, tuple(ordered))
    groups = choose_in_groups(candidates, threshold, needs)
    return Correction(source, tuple(sorted(scored for group in groups for scored in group)))
