"""The classifiers of confusable words as a system: alone, after another, or before it."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import tee
from typing import TypeAlias

import numpy as np

from rerank.combine.correction import Correction, ScoredEdit, correct_greedily
from rerank.combine.training.gold_lists import LISTS_A_BATCH
from rerank.confusion import Confusion
from rerank.errors import InputError
from rerank.learners.calibration import Sigmoid
from rerank.nbest.outputs import CONFUSION_SYSTEM, Outputs
from rerank.parallel import batched
from rerank.text import Edit, extract_edits

Proposed: TypeAlias = tuple[Correction, list[ScoredEdit]]
"""A correction, with every edit that was considered for it."""

System: TypeAlias = Callable[[Iterable[str]], Iterator[Proposed]]

OFF, AFTER, BEFORE, ALONE = STAGES = ("off", "after", "before", "alone")


def in_stages(
    confusion: Confusion, stage: str, system: System, sources: Iterable[str]
) -> Iterator[Proposed]:
    if stage == ALONE:
        return correct_by_confusion(confusion, sources)
    if stage == AFTER:
        results, again = tee(system(sources))
        extended = add_confusion_edits(confusion, (correction for correction, _ in results))
        return zip(extended, (proposed for _, proposed in again), strict=True)
    if stage != BEFORE:
        raise InputError(f"there is no stage named {stage}; there are {', '.join(STAGES)}")
    results, again = tee(correct_by_confusion(confusion, sources))
    return map(_as_one_step, results, system(correction.text for correction, _ in again))


def correct_by_confusion(confusion: Confusion, sources: Iterable[str]) -> Iterator[Proposed]:
    """An edit's origin is its task."""
    for some in batched(sources, LISTS_A_BATCH):
        for source, found in zip(some, confusion.suggest(some), strict=True):
            chances = Sigmoid()(np.array([each.log_odds for each in found])).tolist()
            scored = [
                ScoredEdit(s.edit, chance, (s.task,))
                for s, chance in zip(found, chances, strict=True)
            ]
            chosen = (edit for edit, each in zip(scored, found, strict=True) if each.chosen)
            yield correct_greedily(source, chosen, 0), scored


def add_confusion_edits(
    confusion: Confusion, corrections: Iterable[Correction]
) -> Iterator[Correction]:
    """They judge the corrected sentence, and edit only what it has kept of the source."""
    for some in batched(corrections, LISTS_A_BATCH):
        later = correct_by_confusion(confusion, [correction.text for correction in some])
        for first, (second, _) in zip(some, later, strict=True):
            moved = (
                scored._replace(edit=edit)
                for scored in second.edits
                if (edit := _in_source(scored.edit, first.edits))
            )
            yield first._replace(edits=tuple(sorted([*first.edits, *moved])))


def _as_one_step(earlier: Proposed, later: Proposed) -> Proposed:
    """`later` corrects the text of `earlier`. An edit has the opinion of the nearest of either."""
    (first, considered), (second, _) = earlier, later
    if not first.edits:
        return later
    opinions = [
        *first.edits,
        *(s._replace(edit=_in_source(s.edit, first.edits) or s.edit) for s in second.edits),
    ]
    edits = (
        min(opinions, key=lambda s: (s.edit != edit, abs(s.edit.start - edit.start)))._replace(
            edit=edit
        )
        for edit in extract_edits(first.source, second.text)
    )
    return Correction(first.source, tuple(edits)), considered


def with_confusion_output(confusion: Confusion, rows: Iterable[Outputs]) -> Iterator[Outputs]:
    """Each row with one more system."""
    for some in batched(rows, LISTS_A_BATCH):
        found = correct_by_confusion(confusion, [row.settled()[0] for row in some])
        for row, (correction, _) in zip(some, found, strict=True):
            yield row._replace(texts={**row.texts, CONFUSION_SYSTEM: correction.text})


def _in_source(edit: Edit, made: Sequence[ScoredEdit]) -> Edit | None:
    """An edit of the corrected text, unless it touches what was corrected."""
    shift = 0
    for (start, end, new), _, _ in made:
        if edit.end < start + shift:
            break
        if edit.start <= start + shift + len(new.split()):
            return None
        shift += len(new.split()) - (end - start)
    return Edit(edit.start - shift, edit.end - shift, edit.replacement)
