"""The families of features of systems' edits, by name. Their numbers are all of the order of 1."""

import numpy as np

from rerank.corpus.edit_counts import CONTEXTS
from rerank.features.batch import Batch
from rerank.features.families.fluency import edit_fluency
from rerank.features.families.lexical import edit_words
from rerank.features.families.surroundings import edit_surroundings
from rerank.features.families.syntax import edit_tags
from rerank.features.families.systems import system_stances, system_stances_by_type, system_votes
from rerank.features.family import Column, Columns, Family, Resources


def _words(batch: Batch, resources: Resources) -> Columns:
    columns = edit_words(batch, resources)
    return {name: columns[name] for name in ("type", "source+hypothesis")}


def _fluency(batch: Batch, resources: Resources) -> Columns:
    columns = edit_fluency(batch, resources)
    names = [f"{name}:sentence:gain" for name in resources.language_models]
    return {f"{name}:asinh": np.arcsinh(np.asarray(columns[name]) / 2) / 2 for name in names}


def _frequency(batch: Batch, resources: Resources) -> Columns:
    assert resources.edit_counts
    edits = [(proposal.source_tokens, proposal.edit) for proposal in batch.proposals]
    columns: dict[str, Column] = {}
    for context in CONTEXTS:
        made, met = resources.edit_counts.look_up(edits, context)
        columns[f"corpus:{context}:made"] = np.log1p(made) / 3
        columns[f"corpus:{context}:met"] = np.log1p(met) / 5
        columns[f"corpus:{context}:rate"] = np.sqrt(made / (met + 1))
    return columns


COMBINATION_FAMILIES = {
    "votes": Family(system_votes, "systems"),
    "systems": Family(system_stances, "systems"),
    "systems-by-type": Family(system_stances_by_type, "systems"),
    "lexical": Family(_words),
    "surroundings": Family(edit_surroundings, "systems"),
    "fluency": Family(_fluency, "language_models"),
    "frequency": Family(_frequency, "edit_counts"),
    "tags": Family(edit_tags, "parser"),
}
