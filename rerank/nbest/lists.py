"""The candidate list, which every decoder's and system's output becomes."""

from collections import Counter
from collections.abc import Mapping, Sequence
from operator import itemgetter
from types import MappingProxyType
from typing import Any, NamedTuple

from rerank.nbest.centre import central
from rerank.nbest.loops import LEAST_EXCESS, is_looping

MAX_HYPOTHESES = 10_000
_TEXT = itemgetter(0)


class Hypothesis(NamedTuple):
    """A candidate correction. A higher score is better, and feature values are unweighted."""

    text: str
    score: float | None = None
    features: Mapping[str, float] = MappingProxyType({})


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
        source, short = self.source, self.source.count(" ") + LEAST_EXCESS
        failed = {
            text
            for text in set(map(_TEXT, self.hypotheses))
            if (text.count(" ") >= short and is_looping(source, text))
            or not (text or (self.systems and not source))
        }
        if not failed and type(self.hypotheses) is tuple:
            return self if k is None else among(self, [*range(len(self.hypotheses))][:k])
        return among(self, [at for at, h in enumerate(self.hypotheses) if h.text not in failed][:k])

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
        return [0.5**rank if rank < 30 else 0.0 for rank in range(len(self.hypotheses))]

    @property
    def is_blank(self) -> bool:
        return not self.source and not self.best

    @property
    def best(self) -> str:
        """The first hypothesis that is not empty, or the commonest sample; else the source."""
        texts = [hypothesis.text for hypothesis in self.hypotheses if hypothesis.text]
        if not texts:
            return self.source
        return Counter(texts).most_common(1)[0][0] if self.sampled else texts[0]


def among(nbest: NBest, places: Sequence[int]) -> NBest:
    """With only the hypotheses at these distinct places, in their order."""
    if type(nbest.hypotheses) is tuple and places == [*range(len(nbest.hypotheses))]:
        return nbest

    def chosen(items: Sequence[Any]) -> tuple[Any, ...]:
        return tuple([items[at] for at in places])

    if systems := nbest.systems:
        weights = systems.weights and chosen(systems.weights)
        systems = Systems(chosen(systems.names), weights, systems.has_source)
    return nbest._replace(hypotheses=chosen(nbest.hypotheses), systems=systems)


def with_source(nbest: NBest) -> NBest:
    """Where it is not known, the output that is fewest words away from the others stands in."""
    if nbest.source or not nbest.systems or nbest.systems.has_source:
        return nbest
    return nbest._replace(source=central([hypothesis.text for hypothesis in nbest.hypotheses]))
