"""Lists to learn from, and the features that they allow."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from rerank.errors import InputError
from rerank.features import Batch, Family, Resources
from rerank.nbest import NBest
from rerank.parallel import batched
from rerank.text import AnnotatedSentence

LISTS_A_BATCH = 200


class GoldLists(NamedTuple):
    """N-best lists, with the gold edits of their sources.

    The `resources` must not have seen these sentences' corrections, and nor must the system that
    made the lists: a learner would come to trust them too much.
    """

    lists: Sequence[NBest]
    gold: Sequence[AnnotatedSentence]
    resources: Resources = Resources()

    def batches(
        self, *, add_source: bool = False
    ) -> Iterator[tuple[Batch, Sequence[AnnotatedSentence]]]:
        gold = batched(self.gold, LISTS_A_BATCH)
        return zip(in_batches(self.lists, None, add_source=add_source), gold, strict=True)

    def with_resources(self, **changes: object) -> "GoldLists":
        return self._replace(resources=replace(self.resources, **changes))  # type: ignore[arg-type]


def in_batches(
    lists: Iterable[NBest], k: int | None, *, add_source: bool = False
) -> Iterator[Batch]:
    for some in batched(lists, LISTS_A_BATCH):
        yield Batch([nbest.top(k) for nbest in some], add_source=add_source)


def shared_features(lists: Sequence[NBest]) -> list[str]:
    """The names of the features that every hypothesis has."""
    found = [h.features for nbest in lists for h in nbest.hypotheses]
    common = set.intersection(*map(set, {tuple(names) for names in found})) if found else set()
    return [name for name in found[0] if name in common] if common else []


def usable_families(
    known: Mapping[str, Family], sets: Sequence[GoldLists], without: Sequence[str]
) -> list[str]:
    """All that these lists and their resources allow, less those named."""
    lists = [nbest for part in sets for nbest in part.lists]
    unfit = set(without)
    if any(nbest.sampled for nbest in lists):
        unfit |= {"rank", "margin", "decoder"}
    if any(h.score is None for nbest in lists for h in nbest.hypotheses):
        unfit.add("margin")
    chosen = [
        name
        for name, family in known.items()
        if name not in unfit and all(family.is_available(part.resources) for part in sets)
    ]
    if not chosen:
        raise InputError("no family of features is left to learn from")
    return chosen
