"""The families of hypothesis features (Yuan, Briscoe and Felice 2016, and more), by name."""

from collections.abc import Sequence
from typing import cast

from rerank.features.batch import Batch, Numbers
from rerank.features.columns import Family, compute_families
from rerank.features.families.adaptive_lm import adaptive_scores
from rerank.features.families.confusion import hypothesis_confusion
from rerank.features.families.decoder_scores import hypothesis_scores
from rerank.features.families.edit_summary import edit_confidences, edit_counts
from rerank.features.families.fluency import hypothesis_fluency
from rerank.features.families.length import length_ratios
from rerank.features.families.lexicon import lexicon_scores
from rerank.features.families.plugins import hypothesis_functions, hypothesis_neural
from rerank.features.families.rank import hypothesis_margins, hypothesis_ranks, source_features
from rerank.features.families.support import hypothesis_agreement
from rerank.features.resources import Resources

HYPOTHESIS_FAMILIES = {
    "rank": Family(hypothesis_ranks),
    "margin": Family(hypothesis_margins),
    "decoder": Family(hypothesis_scores, "list_features"),
    "source": Family(source_features),
    "fluency": Family(hypothesis_fluency, "language_models"),
    "adaptive": Family(adaptive_scores),
    "lexicon": Family(lexicon_scores, "lexicon"),
    "length": Family(length_ratios),
    "edits": Family(edit_counts),
    "agreement": Family(hypothesis_agreement),
    "edit-scores": Family(edit_confidences, "edit_scores"),
    "confusion": Family(hypothesis_confusion, "confusion"),
    "neural": Family(hypothesis_neural, "neural"),
    "own": Family(hypothesis_functions, "functions"),
}


def hypothesis_features(
    batch: Batch, families: Sequence[str], resources: Resources
) -> dict[str, Numbers]:
    """A row for each of the batch's hypotheses. No list may be empty."""
    columns = compute_families(HYPOTHESIS_FAMILIES, families, batch, resources)
    return cast(dict[str, Numbers], columns)
