"""The candidate list, which every decoder's and system's output becomes."""

from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

from rerank import _native
from rerank.nbest.centre import central
from rerank.nbest.hypotheses import Hypothesis as Hypothesis, Packed, texts_of
from rerank.nbest.loops import LEAST_EXCESS, is_looping

MAX_HYPOTHESES = 10_000
_HALVING = [0.5**rank for rank in range(30)]


class Systems(NamedTuple):
    """Who wrote each hypothesis of a list."""

    names: tuple[str, ...]
    weights: tuple[float, ...] | None = None
    """By default each has one vote."""
    has_source: bool = True
    """If not, the list's source is empty until `with_source` finds one to stand in."""


class _Fields(NamedTuple):
    source: str
    hypotheses: tuple[Hypothesis, ...]
    sampled: bool = False
    """Whether the hypotheses are samples, each one vote, rather than a ranking."""


class NBest(_Fields):
    """A source sentence and its hypotheses: a beam, best first; samples; or systems' outputs.

    The same text may occur more than once.
    """

    systems: Systems | None = None
    """Set by `Outputs.as_list`. It is no item of the tuple, which callers unpack into three."""

    def _replace(self, **changes: Any) -> "NBest":
        systems = changes.pop("systems", self.systems)
        changed = super()._replace(**changes)
        if systems:
            changed.systems = systems
        return changed

    def top(self, k: int | None = None) -> "NBest":
        """The first k hypotheses to choose from, or all.

        Empty and looping ones are left out: they are a system's failure, not its answer. Only
        systems may agree that an empty source stays empty.
        """
        source, texts = self.source, texts_of(self.hypotheses)
        failed = {
            texts[at]
            for at in _native.empty_or_longer(source, texts, LEAST_EXCESS)
            if (is_looping(source, texts[at]) if texts[at] else source or not self.systems)
        }
        whole = not failed and (k is None or k >= len(texts))
        if whole and type(self.hypotheses) in (tuple, Packed):
            return self
        return among(self, [at for at, text in enumerate(texts) if text not in failed][:k])

    @property
    def weights(self) -> list[float]:
        """How much each hypothesis's opinion counts. Samples count the same, and so do systems.

        A beam's entries are forced to differ, so equal votes would lose to its best one. Each has
        half the weight of the one before; past 30 none, or rounding would let the rest tie with it.
        """
        if self.systems and self.systems.weights:
            return list(self.systems.weights)
        if self.sampled:
            return [1.0] * len(self.hypotheses)
        size = len(self.hypotheses)
        return _HALVING[:size] + [0.0] * (size - len(_HALVING))

    @property
    def is_blank(self) -> bool:
        return not self.source and not self.best

    @property
    def best(self) -> str:
        """The first hypothesis that is not empty, or the commonest sample; else the source."""
        texts = [*filter(None, texts_of(self.hypotheses))]
        if not texts:
            return self.source
        return Counter(texts).most_common(1)[0][0] if self.sampled else texts[0]


def among(nbest: NBest, places: Sequence[int]) -> NBest:
    """With only the hypotheses at these distinct places, in their order."""
    given: Sequence[Hypothesis] = nbest.hypotheses
    if type(given) in (tuple, Packed) and places == [*range(len(given))]:
        return nbest

    def chosen(items: Sequence[Any]) -> tuple[Any, ...]:
        return tuple([items[at] for at in places])

    if systems := nbest.systems:
        weights = systems.weights and chosen(systems.weights)
        systems = Systems(chosen(systems.names), weights, systems.has_source)
    kept = given.among(places) if type(given) is Packed else chosen(given)
    return nbest._replace(hypotheses=kept, systems=systems)


def unpacked(nbest: NBest) -> NBest:
    """With a true tuple of hypotheses, as users are given."""
    given: Sequence[Hypothesis] = nbest.hypotheses
    return nbest._replace(hypotheses=given.unpacked()) if type(given) is Packed else nbest


def with_source(nbest: NBest) -> NBest:
    """Where it is not known, the output that is fewest words away from the others stands in."""
    if nbest.source or not nbest.systems or nbest.systems.has_source:
        return nbest
    return nbest._replace(source=central(texts_of(nbest.hypotheses)))
