"""These are the families of features, by name.

Those of edits extend Table 2 of Hoang, Chollampatt and Ng (2016), and those of hypotheses extend
Yuan, Briscoe and Felice (2016).
"""

from collections.abc import Sequence
from typing import cast

import numpy as np

from rerank.corpus.edit_counts import CONTEXTS
from rerank.features.batch import Batch, Numbers
from rerank.features.families import plugins, rank
from rerank.features.families.confusion import edit_confusion, hypothesis_confusion
from rerank.features.families.decoder_scores import edit_scores, hypothesis_scores
from rerank.features.families.edit_summary import edit_confidences, edit_counts
from rerank.features.families.fluency import edit_fluency, hypothesis_fluency
from rerank.features.families.lexical import edit_neighbours, edit_shape, edit_words
from rerank.features.families.sentence import adaptive_scores, length_ratios, lexicon_scores
from rerank.features.families.support import edit_agreement, edit_votes, hypothesis_agreement
from rerank.features.families.surroundings import edit_surroundings
from rerank.features.families.syntax import edit_heads, edit_tags
from rerank.features.families.systems import system_stances, system_stances_by_type, system_votes
from rerank.features.families.verifier import edit_verifier, hypothesis_verifier
from rerank.features.family import Column, Columns, Family, Resources, compute_families

EDIT_FAMILIES = {
    "rank": Family(rank.edit_ranks),
    "margin": Family(rank.edit_margins),
    "decoder": Family(edit_scores, "list_features"),
    "votes": Family(edit_votes),
    "agreement": Family(edit_agreement),
    "lexical": Family.of_words(edit_words),
    "shape": Family(edit_shape),
    "neighbours": Family.of_words(edit_neighbours),
    "tags": Family(edit_tags, "parser"),
    "heads": Family(edit_heads, "parser"),
    "fluency": Family(edit_fluency, "language_models"),
    "confusion": Family(edit_confusion, "confusion"),
    "neural": Family(plugins.edit_neural, "neural"),
    "verifier": Family(edit_verifier, "verifier"),
    "own": Family(plugins.edit_functions, "functions"),
}


HYPOTHESIS_FAMILIES = {
    "rank": Family(rank.hypothesis_ranks),
    "margin": Family(rank.hypothesis_margins),
    "decoder": Family(hypothesis_scores, "list_features"),
    "source": Family(rank.source_features),
    "fluency": Family(hypothesis_fluency, "language_models"),
    "adaptive": Family(adaptive_scores),
    "lexicon": Family(lexicon_scores, "lexicon"),
    "length": Family(length_ratios),
    "edits": Family(edit_counts),
    "agreement": Family(hypothesis_agreement),
    "edit-scores": Family(edit_confidences, "edit_scores"),
    "confusion": Family(hypothesis_confusion, "confusion"),
    "neural": Family(plugins.hypothesis_neural, "neural"),
    "verifier": Family(hypothesis_verifier, "verifier"),
    "own": Family(plugins.hypothesis_functions, "functions"),
}


def hypothesis_features(
    batch: Batch, families: Sequence[str], resources: Resources
) -> dict[str, Numbers]:
    """Compute a row for each of the batch's hypotheses. No list may be empty."""
    columns = compute_families(HYPOTHESIS_FAMILIES, families, batch, resources)
    return cast(dict[str, Numbers], columns)


def _words(batch: Batch, resources: Resources) -> Columns:
    columns = edit_words(batch, resources)
    return {name: columns[name].spelt() for name in ("type", "source+hypothesis")}


def _fluency(batch: Batch, resources: Resources) -> Columns:
    columns = edit_fluency(batch, resources)
    names = [f"{name}:sentence:gain" for name in resources.language_models]
    return {f"{name}:asinh": np.arcsinh(np.asarray(columns[name]) / 2) / 2 for name in names}


def _frequency(batch: Batch, resources: Resources) -> Columns:
    assert resources.edit_counts
    edits = [(proposal.source_tokens, proposal.edit) for proposal in batch.proposals]
    columns: dict[str, Column] = {}
    for context in CONTEXTS:
        times_made, times_met = resources.edit_counts.look_up(edits, context)
        columns[f"corpus:{context}:made"] = np.log1p(times_made) / 3
        columns[f"corpus:{context}:met"] = np.log1p(times_met) / 5
        columns[f"corpus:{context}:rate"] = np.sqrt(times_made / (times_met + 1))
    return columns


# For the edits of named systems. Their numbers are all of the order of 1.
COMBINATION_FAMILIES = {
    "votes": Family(system_votes, "systems"),
    "systems": Family(system_stances, "systems"),
    "systems-by-type": Family(system_stances_by_type, "systems"),
    "lexical": Family(_words),
    "surroundings": Family(edit_surroundings, "systems"),
    "fluency": Family(_fluency, "language_models"),
    "frequency": Family(_frequency, "edit_counts"),
    "tags": Family(edit_tags, "parser"),
    "verifier": Family(edit_verifier, "verifier"),
}
