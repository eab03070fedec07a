"""The families of edit features (Hoang, Chollampatt and Ng 2016, Table 2, and more), by name."""

from collections.abc import Sequence

from rerank.features.batch import Batch
from rerank.features.columns import Columns, Family, compute_families
from rerank.features.families.confusion import edit_confusion
from rerank.features.families.decoder_scores import edit_scores
from rerank.features.families.fluency import edit_fluency
from rerank.features.families.lexical import edit_shape, edit_words
from rerank.features.families.neighbours import edit_neighbours
from rerank.features.families.plugins import edit_functions, edit_neural
from rerank.features.families.rank import edit_margins, edit_ranks
from rerank.features.families.support import edit_agreement, edit_votes
from rerank.features.families.syntax import edit_heads, edit_tags
from rerank.features.resources import Resources

EDIT_FAMILIES = {
    "rank": Family(edit_ranks),
    "margin": Family(edit_margins),
    "decoder": Family(edit_scores, "list_features"),
    "votes": Family(edit_votes),
    "agreement": Family(edit_agreement),
    "lexical": Family(edit_words),
    "shape": Family(edit_shape),
    "neighbours": Family(edit_neighbours),
    "tags": Family(edit_tags, "parser"),
    "heads": Family(edit_heads, "parser"),
    "fluency": Family(edit_fluency, "language_models"),
    "confusion": Family(edit_confusion, "confusion"),
    "neural": Family(edit_neural, "neural"),
    "own": Family(edit_functions, "functions"),
}


def edit_features(batch: Batch, families: Sequence[str], resources: Resources) -> Columns:
    """A row for each of the batch's proposals."""
    return compute_families(EDIT_FAMILIES, families, batch, resources)
