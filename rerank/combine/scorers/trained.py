"""What the edit classifier and the ranker share."""

from collections.abc import Sequence

from rerank.combine.agreement import Agreement
from rerank.combine.method import Method
from rerank.combine.selectors.vote import Vote
from rerank.combine.settings import VOTE
from rerank.errors import UnfitError
from rerank.nbest import NBest


def as_in_training(nbest: NBest, families: Sequence[str], k: int | None, trained_k: int) -> NBest:
    """Without `k`, beams are cut to the length that a model knows, but not samples."""
    if nbest.sampled and "rank" in families:
        raise UnfitError("the model was trained on beams, and these lists are samples")
    return nbest.top(k if k or nbest.sampled else trained_k)


def best_stands(what: str, how: str) -> Method:
    """For a scorer that did no better on dev than the lists' best hypotheses."""
    notice = (
        f"{what} had no sure gain on dev, so the best hypotheses stand; to use it anyway, {how}"
    )
    return Method(Agreement(), Vote(), name=VOTE, notice=notice)
