"""These are the lists to learn from, and the features that they allow."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from rerank.batching import LISTS_A_BATCH, batched
from rerank.errors import InputError, log
from rerank.features import Batch, Resources
from rerank.features.family import Family
from rerank.nbest import NBest
from rerank.nbest.lists import ListKind
from rerank.progress import track
from rerank.text import AnnotatedSentence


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
        lists = map(NBest.top, track(self.lists, "reading lists"))
        batches = (Batch(part, add_source=add_source) for part in batched(lists, LISTS_A_BATCH))
        return zip(batches, gold, strict=True)

    def with_resources(self, **changes: object) -> "GoldLists":
        return self._replace(resources=replace(self.resources, **changes))  # type: ignore[arg-type]


def shared_features(lists: Sequence[NBest]) -> list[str]:
    """Return the names of the features that every hypothesis has."""
    kinds = {names for nbest in lists for names in nbest.top().columns.feature_names()}
    common = set.intersection(*map(set, kinds)) if kinds else set()
    if partial := sorted({name for names in kinds for name in names} - common):
        example = f"{len(partial)}, such as {partial[0]}"
        log.info("features that some hypotheses lack are left out: %s", example)
    return sorted(common)


def usable_families(
    known: Mapping[str, Family], sets: Sequence[GoldLists], without: Sequence[str]
) -> list[str]:
    """Return all the families that these lists and their resources allow, less those named."""
    lists = [nbest.top() for part in sets for nbest in part.lists]
    unfit = set(without)
    if any(nbest.kind is not ListKind.BEAM for nbest in lists):
        unfit |= {"rank", "margin", "decoder"}
    scored = {score is not None for nbest in lists for score in nbest.columns.scores}
    if scored == {True, False} and "margin" not in unfit:
        log.info("some hypotheses have no score, so scores are left out")
    if False in scored:
        unfit.add("margin")
    chosen = [
        name
        for name, family in known.items()
        if name not in unfit and all(family.is_available(part.resources) for part in sets)
    ]
    if not chosen:
        raise InputError("no family of features is left to learn from")
    return chosen
