"""Where an edit stands in its list."""

from collections.abc import Sequence

import numpy as np

from rerank.errors import InputError
from rerank.features.columns import Columns
from rerank.nbest.proposals import Proposal
from rerank.text.inputs import quote

_WIDEST_MARGIN = 100.0


def rank_features(proposals: Sequence[Proposal]) -> Columns:
    """The rank of the best hypothesis that makes the edit, from 0."""
    return {"rank": np.array([proposal.ranks[0] for proposal in proposals], np.float64)}


def vote_features(proposals: Sequence[Proposal]) -> Columns:
    """The share of the hypotheses that make the edit: for samples, which have no ranks."""
    shares = [len(proposal.ranks) / len(proposal.nbest.hypotheses) for proposal in proposals]
    return {"votes": np.array(shares, np.float64)}


def margin_features(proposals: Sequence[Proposal]) -> Columns:
    """By how much the best hypothesis with the edit outscores the best one without it.

    If all have the edit, the last one stands in: any other would have scored lower still.
    """
    margins = np.array([_margin(proposal) for proposal in proposals], np.float64)
    return {"margin": np.nan_to_num(margins).clip(-_WIDEST_MARGIN, _WIDEST_MARGIN)}


def _margin(proposal: Proposal) -> float:
    hypotheses = proposal.nbest.hypotheses
    rival = next((at for at, rank in enumerate(proposal.ranks) if at != rank), len(proposal.ranks))
    score, rival_score = (
        hypotheses[proposal.ranks[0]].score,
        hypotheses[min(rival, len(hypotheses) - 1)].score,
    )
    if score is None or rival_score is None:
        raise InputError(
            f"the model needs each hypothesis's score, but the list for"
            f" {quote(proposal.nbest.source)} lacks one"
        )
    return score - rival_score
