"""The candidate list, which every decoder's and system's output becomes."""

from collections import Counter
from collections.abc import Mapping
from types import MappingProxyType
from typing import NamedTuple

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

        Empty ones are left out: they are a system's failure far more often than its answer.
        """
        return self._replace(hypotheses=tuple(h for h in self.hypotheses if h.text)[:k])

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
