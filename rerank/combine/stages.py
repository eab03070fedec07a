"""The classifiers of confusable words as a system: alone, after another, or before it."""

import math
from collections.abc import Callable, Iterable, Iterator
from itertools import tee
from typing import TYPE_CHECKING

from rerank.combine.correction import Correction, ScoredEdit
from rerank.combine.method import LISTS_A_BATCH, Decision
from rerank.combine.passes import System, as_one_step, in_source
from rerank.combine.selectors.greedy import correct_greedily
from rerank.errors import check_names
from rerank.nbest import NBest
from rerank.nbest.outputs import CONFUSION_SYSTEM, Outputs
from rerank.parallel import batched

if TYPE_CHECKING:
    from rerank.confusion import Confusion

OFF, AFTER, BEFORE, ALONE = STAGES = ("off", "after", "before", "alone")


def in_stages(
    confusion: Callable[[], "Confusion"], stage: str, system: System, sources: Iterable[str]
) -> Iterator[Decision]:
    """`confusion` is called only at a stage that needs it."""
    check_names("stage", [stage], STAGES)
    if stage == OFF:
        return system(sources)
    if stage == AFTER:
        return add_confusion_edits(confusion(), system(sources))
    found = correct_by_confusion(confusion(), sources)
    if stage == ALONE:
        return found
    found, again = tee(found)
    return map(_joined, found, system(each.correction.text for each in again))


def correct_by_confusion(confusion: "Confusion", sources: Iterable[str]) -> Iterator[Decision]:
    """An edit's origin is its task."""
    for some in batched(sources, LISTS_A_BATCH):
        for source, found in zip(some, confusion.suggest(some), strict=True):
            scored = [
                ScoredEdit(s.edit, 0.5 + 0.5 * math.tanh(s.log_odds / 2), (s.task,)) for s in found
            ]
            chosen = (edit for edit, each in zip(scored, found, strict=True) if each.chosen)
            yield Decision(correct_greedily(source, chosen, 0), NBest(source, ()), scored)


def add_confusion_edits(
    confusion: "Confusion", decisions: Iterable[Decision]
) -> Iterator[Decision]:
    """They judge the corrected sentence, and edit only what it has kept of the source."""
    for some in batched(decisions, LISTS_A_BATCH):
        later = correct_by_confusion(confusion, [each.correction.text for each in some])
        for decision, second in zip(some, later, strict=True):
            source, made = decision.correction
            placed = ((own, *in_source(own.edit, made)) for own in second.correction.edits)
            moved = (own._replace(edit=edit) for own, edit, touches in placed if not touches)
            yield decision._replace(correction=Correction(source, tuple(sorted([*made, *moved]))))


def _joined(earlier: Decision, later: Decision) -> Decision:
    if not earlier.correction.edits:
        return later
    both = as_one_step(earlier.correction, later.correction)
    return Decision(both, later.nbest, earlier.considered)


def with_confusion_output(confusion: "Confusion", rows: Iterable[Outputs]) -> Iterator[Outputs]:
    """Each row with one more system."""
    for some in batched(rows, LISTS_A_BATCH):
        found = correct_by_confusion(confusion, [row.settled()[0] for row in some])
        for row, each in zip(some, found, strict=True):
            yield row._replace(texts={**row.texts, CONFUSION_SYSTEM: each.correction.text})
