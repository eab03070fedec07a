"""What every way of choosing gives: a source, and the edits chosen for it."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from rerank.combine.dependence import Needs, group_of, share_confidence
from rerank.nbest.proposals import Proposal
from rerank.text import AnnotatedSentence, Edit, apply_edits, format_m2
from rerank.text.files.json_lines import format_record


class ScoredEdit(NamedTuple):
    edit: Edit
    confidence: float
    """From 0 to 1."""
    origin: tuple[int | str, ...]
    """Who proposed it: the ranks of hypotheses, from 0, or the names of systems."""


class Correction(NamedTuple):
    source: str
    edits: tuple[ScoredEdit, ...]
    """From left to right, with no conflicts."""

    @property
    def text(self) -> str:
        return apply_edits(self.source, (scored.edit for scored in self.edits))

    @property
    def is_blank(self) -> bool:
        return not self.source and not self.edits


def weigh_edits(proposals: Iterable[Proposal], weights: Sequence[float]) -> list[ScoredEdit]:
    """Each edit, with the share of the hypotheses' weights that makes it as its confidence."""
    total = sum(weights)
    return [
        ScoredEdit(edit, sum(weights[rank] for rank in ranks) / total, tuple(ranks))
        for edit, ranks, _, _ in proposals
    ]


def correct_as(
    source: str, proposals: Iterable[Proposal], rank: int, weights: Sequence[float]
) -> Correction:
    """The hypothesis of this rank, with the confidences of `weigh_edits`."""
    made = (proposal for proposal in proposals if rank in proposal.ranks)
    return Correction(source, tuple(sorted(weigh_edits(made, weights))))


def choose_in_groups(
    candidates: Iterable[ScoredEdit], threshold: float, needs: Needs | None = None
) -> list[list[ScoredEdit]]:
    """The edits with at least this confidence that conflict with none before them, surest first.

    This is the selection of Hoang, Chollampatt and Ng (2016), except that an edit comes in a group
    with those that it `needs`. Edits that need each other share their mean confidence, and none is
    surer than what it needs. Ties go to the earlier candidate. The choice at a higher threshold is
    the beginning of the choice at a lower one.
    """
    by_edit = {scored.edit: scored for scored in candidates}
    if needs:
        shared = share_confidence(
            {edit: scored.confidence for edit, scored in by_edit.items()}, needs
        )
        by_edit |= {
            edit: by_edit[edit]._replace(confidence=value) for edit, value in shared.items()
        }
    groups: list[list[ScoredEdit]] = []
    chosen: dict[Edit, ScoredEdit] = {}
    confident = (scored for scored in by_edit.values() if scored.confidence >= threshold)
    for scored in sorted(confident, key=lambda scored: -scored.confidence):
        if scored.edit in chosen:
            continue
        group = [by_edit[edit] for edit in group_of(scored.edit, needs or {}) if edit not in chosen]
        if not any(_exclude_each_other(a, b) for a in group for b in chosen.values()):
            groups.append(group)
            chosen.update((member.edit, member) for member in group)
    return groups


def _exclude_each_other(a: ScoredEdit, b: ScoredEdit) -> bool:
    """They conflict, or are two cuts of one change, like inserting "." and "we" to ". We"."""
    left, right = (a.edit, b.edit) if a.edit < b.edit else (b.edit, a.edit)
    if left.end != right.start or left.conflicts(right):
        return left.conflicts(right)
    doubled = left.replacement.rpartition(" ")[2] == right.replacement.partition(" ")[0] != ""
    return doubled and set(a.origin).isdisjoint(b.origin)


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


def correct_optimally(
    source: str, candidates: Iterable[ScoredEdit], threshold: float
) -> Correction:
    """The edits without conflicts whose confidences exceed the threshold by the most in all.

    Unlike greedy selection, two likely edits can outweigh a surer one that conflicts with both.
    """
    best: list[tuple[float, tuple[ScoredEdit, ...]]] = [(0.0, ())]
    for scored in sorted(each for each in candidates if each.confidence >= threshold):
        fitting = (b for b in best if not b[1] or not _exclude_each_other(b[1][-1], scored))
        gain, before = max(fitting, key=_gain_and_size)
        best.append((gain + scored.confidence - threshold, (*before, scored)))
    return Correction(source, max(best, key=_gain_and_size)[1])


def _gain_and_size(option: tuple[float, tuple[ScoredEdit, ...]]) -> tuple[float, int]:
    return round(option[0], 12), len(option[1])


def correction_as_m2(correction: Correction) -> str:
    edits = [scored.edit for scored in correction.edits]
    return format_m2(AnnotatedSentence.from_edits(correction.source, {0: edits}))


def correction_as_json(number: int, correction: Correction) -> str:
    tokens = correction.source.split()
    edits = [
        {
            "start": edit.start,
            "end": edit.end,
            "original": " ".join(tokens[edit.start : edit.end]),
            "replacement": edit.replacement,
            "confidence": round(confidence, 6),
            "origin": origin,
        }
        for edit, confidence, origin in correction.edits
    ]
    return format_record(
        {"id": number, "source": correction.source, "text": correction.text, "edits": edits}
    )
