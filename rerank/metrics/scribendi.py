"""The Scribendi score (Islam and Magnani 2021), which needs no references."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from rapidfuzz import fuzz

from rerank import lm
from rerank.errors import OptionError
from rerank.metrics.metric import Metric, Statistics
from rerank.text import AnnotatedSentence
from rerank.text.files import PathLike

_MIN_SIMILARITY = 80


class ScribendiScore(NamedTuple):
    """Numbers of sentences. The score is the better less the worse, and so is no percentage."""

    score: float
    better: int
    worse: int
    unchanged: int


@dataclass(frozen=True, kw_only=True)
class Scribendi(Metric):
    """A changed sentence is better if its perplexity falls and it stays much like its source."""

    name = "scribendi"
    label = "Scribendi"
    needs_references = False
    neural: PathLike | None = None
    """A causal language model, as a folder or a hub name."""

    def __post_init__(self) -> None:
        if self.neural is None:
            raise OptionError(
                "scribendi needs `neural`, such as openai-community/gpt2, as published"
            )

    @cached_property
    def _model(self) -> "lm.NeuralLanguageModel":
        return lm.NeuralLanguageModel(self.neural or "")

    def _settings(self) -> dict[str, object]:
        return {"neural": self._model.name}

    def statistics(
        self, sentence: AnnotatedSentence, hypotheses: Sequence[str]
    ) -> list[Statistics]:
        source = sentence.source
        changed = [text for text in hypotheses if text != source]
        close = [text for text in changed if _similarity(source, text) >= _MIN_SIMILARITY]
        before, *after = self._model.perplexities([source, *close]) if close else [0.0]
        better = {
            text for text, perplexity in zip(close, after, strict=True) if perplexity < before
        }
        return [
            (int(text in better), int(text != source and text not in better), int(text == source))
            for text in hypotheses
        ]

    def summarize(self, total: Statistics) -> ScribendiScore:
        return ScribendiScore(float(total[0] - total[1]), *map(round, total))


def _similarity(source: str, text: str) -> float:
    """Return the greater of the Levenshtein ratio and the token sort ratio, a whole number."""
    words = (" ".join(sorted(re.findall(r"\w+", side.lower()))) for side in (source, text))
    return max(fuzz.ratio(source, text), round(fuzz.ratio(*words)))
