"""The candidate list, which every decoder's and system's output becomes."""

from collections import Counter
from collections.abc import Mapping
from types import MappingProxyType
from typing import NamedTuple

from rerank.nbest.loops import LEAST_EXCESS, is_looping

MAX_HYPOTHESES = 10_000


class Hypothesis(NamedTuple):
    """A candidate correction. A higher score is better, and feature values are unweighted."""

    text: str
    score: float | None = None
    features: Mapping[str, float] = MappingProxyType({})


class NBest(NamedTuple):
    """A source sentence and its hypotheses, best first. The same text may occur more than once."""

    source: str
    hypotheses: tuple[Hypothesis, ...]
    sampled: bool = False
    """Whether the hypotheses are samples, each one vote, rather than a ranking."""

    def top(self, k: int | None = None) -> "NBest":
        """The first k hypotheses to choose from, or all.

        Empty and looping ones are left out: they are a system's failure, not its answer.
        """
        source, short = self.source, self.source.count(" ") + LEAST_EXCESS
        sound = [
            h
            for h in self.hypotheses
            if h.text and (h.text.count(" ") < short or not is_looping(source, h.text))
        ]
        return NBest(source, tuple(sound[:k]), self.sampled)

    @property
    def weights(self) -> list[float]:
        """How much each hypothesis's opinion counts. Samples count the same.

        A beam's entries are forced to differ, so equal votes would lose to its best one. Each has
        half the weight of the one before; past 30 none, or rounding would let the rest tie with it.
        """
        ranks = range(len(self.hypotheses))
        return [1.0 if self.sampled else 0.5**rank if rank < 30 else 0.0 for rank in ranks]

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
