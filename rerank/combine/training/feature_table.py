"""Features as tables, for people who train models of their own."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import NamedTuple, TypeAlias

import numpy as np

from rerank.cluster import PerProcess, map_processes
from rerank.combine.method import LISTS_A_BATCH
from rerank.combine.training.gold_lists import GoldLists, shared_features, usable_families
from rerank.combine.training.labels import label_edits
from rerank.errors import InputError
from rerank.features import EDIT_FAMILIES, HYPOTHESIS_FAMILIES, Batch, Resources
from rerank.features.batch import Indices, LackingError, Numbers
from rerank.features.family import Columns, compute_families
from rerank.metrics import Metric
from rerank.nbest import NBest
from rerank.parallel import batched
from rerank.text import AnnotatedSentence

_Pair: TypeAlias = tuple[NBest, AnnotatedSentence | None]


class FeatureTable(NamedTuple):
    keys: Mapping[str, Indices | list[str]]
    """What each row is. The first is `id`, the sentence's number from 0."""
    labels: Numbers | None
    features: Columns


def feature_tables(
    pairs: Iterable[_Pair],
    resources: PerProcess[Resources],
    *,
    of_edits: bool,
    without: Sequence[str],
    metric: Metric,
    scheduler: str | None = None,
) -> Iterator[FeatureTable]:
    """A table for each batch of lists. The first batch decides which features there are.

    A hypothesis's label is its sentence's score, and an edit's is 1 if it is right.
    """
    batches = batched(pairs, LISTS_A_BATCH)
    if not (first := next(batches, None)):
        return
    lists, gold = _unpaired(first)
    own = replace(resources.get(), list_features=shared_features(lists))
    known = EDIT_FAMILIES if of_edits else HYPOTHESIS_FAMILIES
    families = usable_families(known, [GoldLists(lists, gold, own)], without)
    work = partial(_table, resources, own.list_features, families, of_edits, metric)
    names: list[str] = []
    try:
        for table in map_processes(work, enumerate(chain([first], batches)), 1, scheduler):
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
    metric: Metric,
    numbered: tuple[int, Sequence[_Pair]],
) -> FeatureTable:
    resources, (number, pairs) = replace(shared.get(), list_features=list_features), numbered
    lists, gold = _unpaired(pairs)
    batch, first = Batch(lists, add_source=not of_edits), number * LISTS_A_BATCH
    keys: dict[str, Indices | list[str]]
    if of_edits:
        spans = np.array([p.edit[:2] for p in batch.proposals], np.int64).reshape(-1, 2)
        keys = {"id": first + batch.list_of_edit, "start": spans[:, 0], "end": spans[:, 1]}
        keys["replacement"] = batch.replacements
        labels = np.array(label_edits(batch, gold), np.float64) if gold else None
        return FeatureTable(
            keys, labels, compute_families(EDIT_FAMILIES, families, batch, resources)
        )
    keys = {"id": first + batch.list_of_row, "text": batch.texts}
    labels = _sentence_scores(batch, gold, metric) if gold else None
    return FeatureTable(
        keys, labels, compute_families(HYPOTHESIS_FAMILIES, families, batch, resources)
    )


def _unpaired(pairs: Sequence[_Pair]) -> tuple[list[NBest], list[AnnotatedSentence]]:
    return [nbest.top() for nbest, _ in pairs], [sentence for _, sentence in pairs if sentence]


def _sentence_scores(batch: Batch, gold: Sequence[AnnotatedSentence], metric: Metric) -> Numbers:
    texts = ([hypothesis.text for hypothesis in nbest.hypotheses] for nbest in batch.lists)
    return np.concatenate([metric.sentence_scores(*pair) for pair in zip(gold, texts, strict=True)])
