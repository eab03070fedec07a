"""A list's hypotheses: as objects, or packed into columns until somebody asks for those."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import repeat
from operator import itemgetter
from types import MappingProxyType
from typing import Any, NamedTuple

_TEXT, _SCORE = itemgetter(0), itemgetter(1)


class Hypothesis(NamedTuple):
    """A candidate correction. A higher score is better, and feature values are unweighted."""

    text: str
    score: float | None = None
    features: Mapping[str, float] = MappingProxyType({})


class Packed(Sequence[Hypothesis]):
    """Hypotheses that all have a score and the same features. It behaves as their tuple does.

    Making a dictionary for each would take longer than decoding them, and ten times the memory.
    """

    __slots__ = ("_unpacked", "names", "scores", "texts", "values")

    def __init__(
        self, texts: list[str], scores: list[float], names: tuple[str, ...], values: bytes
    ) -> None:
        """`values` has a row of 64-bit floats for each text. None of these may change later."""
        self.texts, self.scores, self.names, self.values = texts, scores, names, values
        self._unpacked: tuple[Hypothesis, ...] | None = None

    def unpacked(self) -> tuple[Hypothesis, ...]:
        if self._unpacked is None:
            values = iter(memoryview(self.values).cast("d").tolist())
            rows: Iterator[Any] = map(dict, map(zip, repeat(self.names), repeat(values)))
            self._unpacked = tuple(map(Hypothesis, self.texts, self.scores, rows))
        return self._unpacked

    def among(self, places: Sequence[int]) -> "Packed":
        size = 8 * len(self.names)
        values = b"".join([self.values[at * size : (at + 1) * size] for at in places])
        texts, scores = [self.texts[at] for at in places], [self.scores[at] for at in places]
        return Packed(texts, scores, self.names, values)

    def __len__(self) -> int:
        return len(self.texts)

    def __getitem__(self, at: Any) -> Any:
        return self.unpacked()[at]

    def __iter__(self) -> Iterator[Hypothesis]:
        return iter(self.unpacked())

    def __eq__(self, other: object) -> bool:
        return self.unpacked() == other

    def __hash__(self) -> int:
        return hash(self.unpacked())

    def __add__(self, other: Sequence[Hypothesis]) -> tuple[Hypothesis, ...]:
        return (*self, *other)

    def __radd__(self, other: Sequence[Hypothesis]) -> tuple[Hypothesis, ...]:
        return (*other, *self)

    def __repr__(self) -> str:
        return repr(self.unpacked())

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return Packed, (self.texts, self.scores, self.names, self.values)


def as_tuple(hypotheses: Sequence[Hypothesis]) -> tuple[Hypothesis, ...]:
    """As a list holds them. Packed ones stay so."""
    return hypotheses if type(hypotheses) is Packed else tuple(hypotheses)  # type: ignore[return-value]


def texts_of(hypotheses: Sequence[Hypothesis]) -> list[str]:
    """It is not to be changed."""
    return hypotheses.texts if type(hypotheses) is Packed else [*map(_TEXT, hypotheses)]


def scores_of(hypotheses: Sequence[Hypothesis]) -> Sequence[float | None]:
    return hypotheses.scores if type(hypotheses) is Packed else [*map(_SCORE, hypotheses)]


def with_texts(hypotheses: Sequence[Hypothesis], texts: list[str]) -> Sequence[Hypothesis]:
    if type(hypotheses) is Packed:
        return Packed(texts, hypotheses.scores, hypotheses.names, hypotheses.values)
    return [Hypothesis(text, *own[1:]) for text, own in zip(texts, hypotheses, strict=True)]
