"""Features are written as tables, for people who train models of their own."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import NamedTuple

import numpy as np

from rerank.batching import LISTS_A_BATCH, batched
from rerank.combine.training.gold_lists import GoldLists, shared_features, usable_families
from rerank.combine.training.labels import label_edits
from rerank.errors import InputError
from rerank.executor import PerProcess, map_processes
from rerank.features import EDIT_FAMILIES, HYPOTHESIS_FAMILIES, Batch, Resources
from rerank.features.batch import Indices, LackingError, Numbers
from rerank.features.family import Columns, compute_families
from rerank.metrics import Metric
from rerank.nbest import NBest


class FeatureTable(NamedTuple):
    keys: Mapping[str, Indices | list[str]]
    """The columns that identify each row. The first is `id`, the sentence's number from 0.

    The user's own ids, if they differ from those, are `sentence_id`.
    """
    labels: Numbers | None
    features: Columns


def feature_tables(
    lists: Iterable[NBest],
    resources: PerProcess[Resources],
    *,
    of_edits: bool,
    without: Sequence[str],
    metric: Metric,
    scheduler: str | None = None,
) -> Iterator[FeatureTable]:
    """Yield a table for each batch of lists. The first batch decides which features there are.

    A hypothesis's label is its sentence's score, and an edit's is 1 if it is right.
    """
    batches = batched(map(NBest.top, lists), LISTS_A_BATCH)
    first = next(batches, None)
    if not first:
        return
    local = replace(resources.get(), list_features=shared_features(first))
    known = EDIT_FAMILIES if of_edits else HYPOTHESIS_FAMILIES
    families = usable_families(known, [GoldLists(first, [], local)], without)
    has_ids = any(nbest.name != nbest.number for nbest in first)
    work = partial(_table, resources, local.list_features, families, of_edits, has_ids, metric)
    names: list[str] = []
    try:
        for table in map_processes(work, chain([first], batches), 1, scheduler):
            names = names or list(table.features)
            if list(table.features) != names:
                raise InputError("a feature function must give the same columns for every list")
            yield table
    except LackingError as error:
        hint = "the first lists have it; --without margin,decoder leaves such features out"
        raise InputError(f"{error.problem}, though {hint}") from None


def _table(
    shared: PerProcess[Resources],
    list_features: Sequence[str],
    families: Sequence[str],
    of_edits: bool,
    has_ids: bool,
    metric: Metric,
    lists: Sequence[NBest],
) -> FeatureTable:
    resources = replace(shared.get(), list_features=list_features)
    gold = [nbest.gold for nbest in lists if nbest.gold]
    batch, first = Batch(lists, add_source=not of_edits), lists[0].number
    keys: dict[str, Indices | list[str]]
    if of_edits:
        spans = np.array([p.edit[:2] for p in batch.proposals], np.int64).reshape(-1, 2)
        keys = {"id": first + batch.list_of_edit, "start": spans[:, 0], "end": spans[:, 1]}
        keys["replacement"] = batch.replacements
        labels = np.array(label_edits(batch, gold), np.float64) if gold else None
    else:
        keys = {"id": first + batch.list_of_row, "text": batch.texts}
        pairs = zip(gold, batch.texts_by_list, strict=True)
        labels = np.concatenate([metric.sentence_scores(*p) for p in pairs]) if gold else None
    if has_ids:
        places = batch.list_of_edit if of_edits else batch.list_of_row
        keys["sentence_id"] = [str(lists[place].name) for place in places]
    known = EDIT_FAMILIES if of_edits else HYPOTHESIS_FAMILIES
    return FeatureTable(keys, labels, compute_families(known, families, batch, resources))
