"""A list's hypotheses, held as columns. An object for each is made only when it is asked for."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import repeat
from types import MappingProxyType
from typing import Any, NamedTuple

_NO_FEATURES: Mapping[str, float] = MappingProxyType({})
_FLOAT_BYTES = 8


class Hypothesis(NamedTuple):
    """A hypothesis is a candidate correction. Higher scores are better; features are unweighted."""

    text: str
    score: float | None = None
    features: Mapping[str, float] = _NO_FEATURES


class FeatureBlock(NamedTuple):
    """A block holds the features of hypotheses that all have the same ones, as our decoder's do.

    Making a dictionary for each would take longer than decoding them, and ten times the memory.
    """

    names: tuple[str, ...]
    values: bytes
    """These are 64-bit floats, in a row for each hypothesis."""

    def row(self, index: int) -> bytes:
        size = _FLOAT_BYTES * len(self.names)
        return self.values[index * size : (index + 1) * size]


class Hypotheses(Sequence[Hypothesis]):
    """Hypotheses as columns, which must not be changed."""

    __slots__ = ("features", "scores", "texts")

    def __init__(
        self,
        texts: Sequence[str],
        scores: Sequence[float | None] | None = None,
        features: FeatureBlock | Sequence[Mapping[str, float]] | None = None,
    ) -> None:
        self.texts = texts
        self.scores = [None] * len(texts) if scores is None else scores
        self.features = features

    @classmethod
    def of(cls, hypotheses: Iterable[Hypothesis | str]) -> "Hypotheses":
        if type(hypotheses) is Hypotheses:
            return hypotheses
        rows: list[Any] = [*hypotheses]
        if {*map(type, rows)} != {Hypothesis}:
            rows = [Hypothesis(entry) if isinstance(entry, str) else entry for entry in rows]
        return cls(*zip(*rows, strict=True)) if rows else cls(())

    def with_texts(self, texts: Sequence[str]) -> "Hypotheses":
        return Hypotheses(texts, self.scores, self.features)

    def among(self, indices: Sequence[int]) -> "Hypotheses":
        features = self.features
        if isinstance(features, FeatureBlock):
            features = FeatureBlock(features.names, b"".join(map(features.row, indices)))
        elif features:
            features = [features[index] for index in indices]
        texts = [self.texts[index] for index in indices]
        return Hypotheses(texts, [self.scores[index] for index in indices], features)

    def feature_names(self) -> set[tuple[str, ...]]:
        """Return each distinct set of features that a hypothesis has."""
        if isinstance(self.features, FeatureBlock) and self.texts:
            return {self.features.names}
        return {tuple(hypothesis.features) for hypothesis in self}

    def __len__(self) -> int:
        return len(self.texts)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return self.among(range(len(self))[index])
        [hypothesis] = self.among([range(len(self))[index]])
        return hypothesis

    def __iter__(self) -> Iterator[Hypothesis]:
        features: Iterable[Mapping[str, float]]
        if isinstance(self.features, FeatureBlock):
            names, values = self.features.names, iter(memoryview(self.features.values).cast("d"))
            features = (dict(zip(names, values, strict=False)) for _ in self.texts)
        else:
            features = self.features or repeat(_NO_FEATURES)
        return map(Hypothesis, self.texts, self.scores, features)
