"""The lists of a plug-in's generator are checked before anything relies on them."""

import math
from collections.abc import Iterable, Mapping, Sequence
from numbers import Real
from typing import Any

from rerank.errors import RerankError
from rerank.nbest import Hypothesis, NBest


def checked_lists(name: str, result: object, sources: Sequence[str], k: int) -> list[NBest]:
    """Return the lists with plain floats, or raise an error that names the generator's slip."""

    def slip(rule: str, given: object) -> RerankError:
        shown = " ".join(repr(given).splitlines())
        return RerankError(f"the generator {name} must give {rule}, but gave {shown:.80}")

    def number(value: object) -> float:
        if not isinstance(value, Real) or not math.isfinite(value):
            raise slip("finite numbers as scores and features", value)
        return float(value)

    def checked(hypothesis: Hypothesis) -> Hypothesis:
        text, score, features = hypothesis
        if not isinstance(text, str) or text != " ".join(text.split()):
            raise slip("each hypothesis as a string with single spaces between its tokens", text)
        if not isinstance(features, Mapping) or not all(isinstance(key, str) for key in features):
            raise slip("features as a dictionary of numbers by name", features)
        values = {key: number(value) for key, value in features.items()}
        return Hypothesis(text, None if score is None else number(score), values)

    lists: list[Any] = list(result) if isinstance(result, Iterable) else [result]
    for nbest in lists:
        if not isinstance(nbest, NBest) or not isinstance(nbest.source, str):
            raise slip("an NBest for each source", nbest)
        if len(nbest.columns) > k:
            raise slip(f"at most {k} hypotheses for a source", len(nbest.columns))
    if [nbest.source.split() for nbest in lists] != [source.split() for source in sources]:
        raise RerankError(f"the generator {name} must give one list for each source, in order")
    return [
        NBest(" ".join(nbest.source.split()), map(checked, nbest.columns), bool(nbest.sampled))
        for nbest in lists
    ]
