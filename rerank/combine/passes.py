"""Correcting a correction again, with the edits still given against the original."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from rerank.combine.correction import Correction, ScoredEdit
from rerank.combine.method import LISTS_A_BATCH, Decision
from rerank.combine.selectors.vote import select_by_agreement
from rerank.parallel import batched
from rerank.text import Edit, extract_edits
from rerank.text.sentences import MAX_TOKENS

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
    texts = {at: text for at, text in _texts(decisions) if decisions[at].correction.edits}
    later = (each.correction for each in system(texts.values()))
    return _followed(decisions, zip(texts, later, strict=True), AGAIN)


def starter_pass(
    starter: "Decoder", decisions: Sequence[Decision], jobs: int | None
) -> list[Decision]:
    texts = dict(_texts(decisions))
    bests = zip(texts, starter.decode([*texts.values()], 1, jobs=jobs).texts, strict=True)
    changed = {at: texts[at] for at, best in bests if best != [texts[at]]}
    later = map(select_by_agreement, starter.nbest(changed.values(), jobs=jobs))
    return _followed(decisions, zip(changed, later, strict=True), STARTER)


def _texts(decisions: Sequence[Decision]) -> list[tuple[int, str]]:
    """With their places, those that have room to grow."""
    texts = enumerate(each.correction.text for each in decisions)
    return [(at, text) for at, text in texts if text.count(" ") < MAX_TOKENS // 2]


def _followed(
    decisions: Sequence[Decision], later: Iterable[tuple[int, Correction]], origin: str
) -> list[Decision]:
    found = list(decisions)
    for at, (text, edits) in later:
        if edits:
            named = Correction(text, tuple(own._replace(origin=(origin,)) for own in edits))
            both = as_one_step(found[at].correction, named)
            considered = {own.edit: own for own in (*found[at].considered, *both.edits)}
            found[at] = found[at]._replace(correction=both, considered=[*considered.values()])
    return found


def as_one_step(first: Correction, second: Correction) -> Correction:
    """`second` corrects the text of `first`.

    If their edits touch, all are cut anew, and each has the opinion of the most alike of either.
    """
    moved = [in_source(own.edit, first.edits) for own in second.edits]
    later = (own._replace(edit=new) for own, (new, _) in zip(second.edits, moved, strict=True))
    opinions = [*first.edits, *later]
    if not any(touches for _, touches in moved):
        return Correction(first.source, tuple(sorted(opinions)))

    def with_opinion(edit: Edit) -> ScoredEdit:
        def distance(own: ScoredEdit) -> tuple[int, bool]:
            start, end, new = own.edit
            return max(start - edit.end, edit.start - end, 0), new != edit.replacement

        return min(opinions, key=lambda own: (own.edit != edit, distance(own)))._replace(edit=edit)

    edits = map(with_opinion, extract_edits(first.source, second.text))
    return Correction(first.source, tuple(edits))


def in_source(edit: Edit, made: Sequence[ScoredEdit]) -> tuple[Edit, bool]:
    """An edit of the corrected text, moved to the source, and whether it touches what was `made`.

    The place of one that does is only roughly right.
    """
    shift, touches = 0, False
    for (start, end, new), _, _ in made:
        if edit.end < start + shift:
            break
        touches |= edit.start <= (last := start + shift + len(new.split()))
        if edit.start < last:
            break
        shift = last - end
    return Edit(edit.start - shift, edit.end - shift, edit.replacement), touches
