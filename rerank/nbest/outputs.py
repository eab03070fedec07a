"""Several systems' outputs for one sentence, by name: a view of a list."""

import math
from collections.abc import Collection, Mapping, Sequence
from functools import lru_cache
from itertools import repeat
from typing import NamedTuple

from rerank.errors import InputError, OptionError
from rerank.nbest import NBest
from rerank.nbest.lists import Hypothesis, Systems, with_source

RANKS = 10
CONFUSION_SYSTEM = "confusion"
"""The name of the classifiers of confusable words, where they are a system."""
_UNSCORED = [*map(repeat, Hypothesis("")[1:])]
_systems = lru_cache(Systems)


class Outputs(NamedTuple):
    source: str | None
    """None if it is not known."""
    texts: Mapping[str, str]
    """By the systems' names."""
    weights: Mapping[str, float] | None = None
    """For the methods that are not trained. A system has 1 unless it is named here."""

    @classmethod
    def from_list(cls, nbest: NBest, k: int = RANKS) -> "Outputs":
        """One system's k best as those of systems named "rank 1" and so on, with their weights.

        The best hypothesis stands in, with no weight, for any that the list lacks.
        """
        best = nbest.top(k)
        texts = [hypothesis.text for hypothesis in best.hypotheses] or [nbest.source]
        lacking, names = k - len(texts), rank_names(k)
        return cls(
            nbest.source,
            dict(zip(names, texts + texts[:1] * lacking, strict=True)),
            dict(zip(names, (best.weights or [1.0]) + [0.0] * lacking, strict=True)),
        )

    def among(self, names: Collection[str]) -> "Outputs":
        weights = self.weights and {n: w for n, w in self.weights.items() if n in names}
        return Outputs(self.source, {name: self.texts[name] for name in names}, weights)

    def as_list(self) -> NBest:
        """As every method takes it: a hypothesis for each system, with its name in `systems`."""
        source, texts, given = self
        fields = zip(texts.values(), *_UNSCORED, strict=False)
        nbest = NBest(source or "", tuple(map(tuple.__new__, repeat(Hypothesis), fields)), True)
        weights = tuple(weights_of(texts, given).values()) if given else None
        nbest.systems = _systems(tuple(texts), weights, source is not None)
        return nbest

    def settled(self) -> tuple[str, dict[str, str]]:
        """The source, and the outputs that are neither empty nor looping.

        With no source, the output that is fewest words away from the others stands in for it.
        """
        sound = with_source(self.as_list()).top()
        return sound.source, texts_by_name(sound)


def as_list(given: NBest | Outputs) -> NBest:
    return given if isinstance(given, NBest) else Outputs(*given).as_list()


def as_outputs(nbest: NBest) -> Outputs:
    """The view of a list of systems' outputs."""
    assert nbest.systems
    names, weights, has_source = nbest.systems
    votes = dict(zip(names, weights, strict=True)) if weights else None
    return Outputs(nbest.source if has_source else None, texts_by_name(nbest), votes)


def names_of(nbest: NBest) -> tuple[str, ...]:
    return nbest.systems.names if nbest.systems else ()


def texts_by_name(nbest: NBest) -> dict[str, str]:
    return {name: h.text for name, h in zip(names_of(nbest), nbest.hypotheses, strict=True)}


def with_weights(row: Outputs, weights: Sequence[float] | Mapping[str, float]) -> Outputs:
    """By name, or in the order of the systems."""
    if not isinstance(weights, Mapping):
        if len(weights) != len(row.texts):
            raise OptionError(f"`weights`: expected {len(row.texts)} numbers, one for each system")
        weights = dict(zip(row.texts, weights, strict=True))
    return row._replace(weights=weights)


def rank_names(k: int) -> list[str]:
    return [f"rank {rank}" for rank in range(1, k + 1)]


def weights_of(names: Collection[str], weights: Mapping[str, float] | None) -> dict[str, float]:
    """Each system's weight, which is 1 unless given."""
    if weights is None:
        return dict.fromkeys(names, 1.0)
    if unknown := [name for name in weights if name not in names]:
        raise InputError(f"{unknown[0]} has a weight, but the systems are {', '.join(names)}")
    found = {name: weights.get(name, 1.0) for name in names}
    if not all(0 <= weight < 1e100 for weight in found.values()) or not math.fsum(found.values()):
        raise OptionError("`weights` must be numbers from 0 up, and not all 0")
    return found
