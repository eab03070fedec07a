"""Correcting a correction again, with the edits still given against the original."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from rerank.combine.correction import Correction, ScoredEdit
from rerank.combine.method import LISTS_A_BATCH, Decision
from rerank.combine.selectors.vote import select_by_agreement
from rerank.parallel import batched
from rerank.text import Edit, extract_edits

if TYPE_CHECKING:
    from rerank.decoder import Decoder

System: TypeAlias = Callable[[Iterable[str]], Iterator[Decision]]

AGAIN, STARTER = "second-pass", "starter"
"""The origins of their edits."""


class Passes(NamedTuple):
    """What follows a system's first pass."""

    again: bool = False
    """Whether it corrects the sentences that it has changed, where it can now see more."""
    starter: bool = False
    """Whether the starter comes last. It mends errors so plain that a corpus has few of them."""

    def of(self, system: System, starter: Callable[[], "Decoder"], jobs: int | None) -> System:
        def run(sources: Iterable[str]) -> Iterator[Decision]:
            for some in batched(system(sources), LISTS_A_BATCH):
                some = second_pass(system, some) if self.again else some
                yield from starter_pass(starter(), some, jobs) if self.starter else some

        return run if any(self) else system


def second_pass(system: System, decisions: Sequence[Decision]) -> list[Decision]:
    changed = [each.correction.text for each in decisions if each.correction.edits]
    later = (each.correction for each in system(changed))
    return [
        _then(each, next(later), AGAIN) if each.correction.edits else each for each in decisions
    ]


def starter_pass(
    starter: "Decoder", decisions: Sequence[Decision], jobs: int | None
) -> list[Decision]:
    texts = [each.correction.text for each in decisions]
    bests = starter.decode(texts, 1, jobs=jobs).texts
    changed = [at for at, text in enumerate(texts) if bests[at] != [text]]
    found = list(decisions)
    for at, nbest in zip(
        changed, starter.nbest([texts[at] for at in changed], jobs=jobs), strict=True
    ):
        found[at] = _then(found[at], select_by_agreement(nbest), STARTER)
    return found


def _then(earlier: Decision, later: Correction, origin: str) -> Decision:
    named = later._replace(edits=tuple(own._replace(origin=(origin,)) for own in later.edits))
    return earlier._replace(correction=as_one_step(earlier.correction, named))


def as_one_step(first: Correction, second: Correction) -> Correction:
    """`second` corrects the text of `first`.

    If their edits touch, all are cut anew, and each has the opinion of the nearest of either.
    """
    moved = [in_source(own.edit, first.edits) for own in second.edits]
    later = [
        own._replace(edit=new or own.edit) for own, new in zip(second.edits, moved, strict=True)
    ]
    opinions = [*first.edits, *later]
    if all(moved):
        return Correction(first.source, tuple(sorted(opinions)))
    edits = (
        ScoredEdit(e, *min(opinions, key=lambda s: (s.edit != e, abs(s.edit.start - e.start)))[1:])
        for e in extract_edits(first.source, second.text)
    )
    return Correction(first.source, tuple(edits))


def in_source(edit: Edit, made: Sequence[ScoredEdit]) -> Edit | None:
    """An edit of the corrected text, unless it touches what was corrected."""
    shift = 0
    for (start, end, new), _, _ in made:
        if edit.end < start + shift:
            break
        if edit.start <= start + shift + len(new.split()):
            return None
        shift += len(new.split()) - (end - start)
    return Edit(edit.start - shift, edit.end - shift, edit.replacement)
