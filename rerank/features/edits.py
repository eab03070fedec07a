"""The families of edit features (Hoang, Chollampatt and Ng 2016, Table 2), by name."""

from collections.abc import Mapping, Sequence
from functools import partial

from rerank.errors import ModelError
from rerank.features.columns import Column, Columns, EditFeatures
from rerank.features.fluency import fluency_features
from rerank.features.lexical import lexical_features
from rerank.features.neighbours import neighbour_features
from rerank.features.rank import margin_features, rank_features, vote_features
from rerank.lm import SentenceModel
from rerank.nbest.proposals import Proposal


def edit_features(
    proposals: Sequence[Proposal],
    families: Sequence[str],
    language_models: Mapping[str, SentenceModel],
) -> Columns:
    known: dict[str, EditFeatures] = {
        "rank": rank_features,
        "margin": margin_features,
        "votes": vote_features,
        "lexical": lexical_features,
        "neighbours": neighbour_features,
        "fluency": partial(fluency_features, models=language_models),
    }
    columns: dict[str, Column] = {}
    for family in families:
        if family not in known:
            raise ModelError(f"there are no edit features named {family}; upgrade rerank-gec")
        columns |= known[family](proposals)
    return columns
