"""The classifiers of confusable words as a system: alone, after another, or before it."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import tee
from typing import TYPE_CHECKING, TypeAlias

from rerank.combine.correction import Correction, ScoredEdit
from rerank.combine.method import LISTS_A_BATCH, Decision
from rerank.combine.selectors.greedy import correct_greedily
from rerank.errors import check_names
from rerank.nbest import NBest
from rerank.nbest.outputs import CONFUSION_SYSTEM, Outputs
from rerank.parallel import batched
from rerank.text import Edit, extract_edits

if TYPE_CHECKING:
    from rerank.confusion import Confusion

System: TypeAlias = Callable[[Iterable[str]], Iterator[Decision]]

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
    return map(_as_one_step, found, system(each.correction.text for each in again))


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
            moved = (
                scored._replace(edit=edit)
                for scored in second.correction.edits
                if (edit := _in_source(scored.edit, made))
            )
            yield decision._replace(correction=Correction(source, tuple(sorted([*made, *moved]))))


def _as_one_step(earlier: Decision, later: Decision) -> Decision:
    """`later` corrects the text of `earlier`. An edit has the opinion of the nearest of either."""
    first, second = earlier.correction, later.correction
    if not first.edits:
        return later
    opinions = [
        *first.edits,
        *(s._replace(edit=_in_source(s.edit, first.edits) or s.edit) for s in second.edits),
    ]
    edits = (
        ScoredEdit(e, *min(opinions, key=lambda s: (s.edit != e, abs(s.edit.start - e.start)))[1:])
        for e in extract_edits(first.source, second.text)
    )
    return Decision(Correction(first.source, tuple(edits)), later.nbest, earlier.considered)


def with_confusion_output(confusion: "Confusion", rows: Iterable[Outputs]) -> Iterator[Outputs]:
    """Each row with one more system."""
    for some in batched(rows, LISTS_A_BATCH):
        found = correct_by_confusion(confusion, [row.settled()[0] for row in some])
        for row, each in zip(some, found, strict=True):
            yield row._replace(texts={**row.texts, CONFUSION_SYSTEM: each.correction.text})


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
