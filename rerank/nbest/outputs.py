"""Records whose hypotheses are several systems' outputs, and the votes of those systems."""

import math
from collections.abc import Mapping, Sequence
from typing import TypeAlias

from rerank.errors import InputError, OptionError
from rerank.nbest.lists import NBest, Systems

RANKS = 10
CONFUSION_SYSTEM = "confusion"
"""This is the name of the classifiers of confusable words, where they are a system."""

Weights: TypeAlias = Sequence[float] | Mapping[str, float]
"""These are the systems' votes, in their order or by name. A system that is not named has 1."""


def Outputs(source: str | None, texts: Mapping[str, str], weights: Weights | None = None) -> NBest:
    """Make the record of one sentence from each system's text. The source may be unknown."""
    systems = Systems(tuple(texts), None, source is not None)
    return with_weights(NBest(source or "", texts.values(), systems=systems), weights)


def with_weights(nbest: NBest, weights: Weights | None) -> NBest:
    if not nbest.systems or weights is None:
        return nbest
    names = nbest.systems.names
    if isinstance(weights, Mapping):
        if unknown := [name for name in weights if name not in names]:
            raise InputError(f"{unknown[0]} has a weight, but the systems are {', '.join(names)}")
        weights = [weights.get(name, 1.0) for name in names]
    if len(weights) != len(names):
        raise OptionError(f"`weights`: expected {len(names)} numbers, one for each system")
    if not all(0 <= weight < 1e100 for weight in weights) or not math.fsum(weights):
        raise OptionError("`weights` must be numbers from 0 up, and not all 0")
    return nbest.replace(systems=nbest.systems._replace(weights=tuple(weights)))


def with_outputs(nbest: NBest, texts: Mapping[str, str]) -> NBest:
    """Put these systems' texts in place of the record's. A new system has one vote."""
    assert nbest.systems
    votes = dict(zip(nbest.names, nbest.weights, strict=True))
    weights = nbest.systems.weights and tuple(votes.get(name, 1.0) for name in texts)
    systems = Systems(tuple(texts), weights, nbest.systems.has_source)
    return nbest.replace(hypotheses=texts.values(), systems=systems)


def ranks_as_systems(nbest: NBest, k: int = RANKS, *, has_source: bool = True) -> NBest:
    """Take one system's k best for systems named "rank 1" and so on, with the ranks' weights.

    The best hypothesis stands in, with no weight, for any that the list lacks.
    """
    best = nbest.top(k)
    texts = [*best.columns.texts] or [nbest.source]
    padding = k - len(texts)
    weights = (*(best.weights or [1.0]), *[0.0] * padding)
    systems = Systems(rank_names(k), weights, has_source)
    return nbest.replace(hypotheses=texts + texts[:1] * padding, sampled=False, systems=systems)


def rank_names(k: int) -> tuple[str, ...]:
    return tuple(f"rank {rank}" for rank in range(1, k + 1))
