"""Training with another model's verifier, on sentences that are new to it."""

from collections.abc import Sequence
from itertools import compress
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from rerank.errors import InputError, log
from rerank.neural import Verifier
from rerank.neural.verifier.inference import was_trained_on
from rerank.registry import VERIFIER
from rerank.storage.model import Model
from rerank.text import AnnotatedSentence
from rerank.text.files import PathLike

T = TypeVar("T")

_BY_CHANCE = 0.02
"""The share of sentences that two corpora may have in common, as when writers copy a prompt."""
_FEW = 0.05


def load_pretrained_verifier(
    model: PathLike | None, without: Sequence[str], jobs: int | None
) -> Verifier | None:
    if model is None or VERIFIER in without:
        return None
    verifier = Model(model).verifier
    verifier.graph.open()
    return verifier.with_cache(jobs)


def drop_trained_on(
    learnt: NDArray[np.uint64], items: Sequence[T], gold: Sequence[AnnotatedSentence]
) -> tuple[Sequence[T], Sequence[AnnotatedSentence]]:
    """Without the sentences of these fingerprints, on which a verifier would seem too good."""
    sources = [sentence.source for sentence in gold]
    if was_trained_on(sources, learnt).sum() <= _BY_CHANCE * len(gold) or len(items) != len(gold):
        return items, gold
    new = ~was_trained_on(sources, learnt, include_short=True)
    problem = f"{(~new).sum():,} of the {len(gold):,} sentences are in the verifier's training data"
    if new.mean() < _FEW:
        raise InputError(f"{problem}, so they cannot judge it; give other sentences")
    log.warning("%s, so they are left out", problem)
    return list(compress(items, new)), list(compress(gold, new))
