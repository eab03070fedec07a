"""GLEU as JFLEG computes it: the 2016 revision of the metric of Napoles et al. (2015)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from random import Random
from typing import Literal, NamedTuple

from rerank.errors import InputError
from rerank.metrics.metric import Matrix, Metric, PlainScore, Score, Statistics, Tally
from rerank.metrics.ngrams import CHARACTERS, WORDS, Ngrams, character_ngrams, word_ngrams
from rerank.text import AnnotatedSentence

_ROUNDS = 500


class GleuScore(NamedTuple):
    """The mean and the standard deviation over the rounds, in percent."""

    score: float
    deviation: float


@dataclass(frozen=True, kw_only=True)
class Gleu(Metric):
    """The corpus score is the mean of 500 rounds, each with one random reference a sentence.

    The official script draws differently under Python 2, which gave JFLEG's published figures, and
    under Python 3. `statistics` are the mean over the references, whose sum scores nearly the same.
    """

    name = "gleu"
    label = "GLEU"
    smoothed = True
    draw: Literal["python2", "python3"] = "python2"
    _ngrams = staticmethod(word_ngrams)
    _order = WORDS

    def __post_init__(self) -> None:
        if self.draw not in ("python2", "python3"):
            raise InputError(f"the draw is python2 or python3, not {self.draw}")

    def _settings(self) -> dict[str, object]:
        return {"draw": self.draw}

    def counts(
        self, sentence: AnnotatedSentence, hypotheses: Sequence[str]
    ) -> list[list[list[int]]]:
        """Return, for each hypothesis and reference, lengths, then matches and n-grams by order."""
        source, *references = map(self._ngrams, [sentence.source, *sentence.references()])
        return [
            [_count(source, hypothesis, reference) for reference in references or [source]]
            for hypothesis in map(self._ngrams, hypotheses)
        ]

    def statistics(
        self, sentence: AnnotatedSentence, hypotheses: Sequence[str]
    ) -> list[Statistics]:
        return [_mean(rows) for rows in self.counts(sentence, hypotheses)]

    def summarize(self, total: Statistics) -> PlainScore:
        if not all(total):
            return PlainScore(0.0)
        orders = zip(total[2::2], total[3::2], strict=True)
        logs = (math.log(matches / ngrams) for matches, ngrams in orders)
        return PlainScore(100 * math.exp(min(0, 1 - total[1] / total[0]) + sum(logs) / self._order))

    def evaluate(self, totals: Matrix) -> Matrix:
        import numpy as np

        safe = np.where(totals > 0, totals, 1)
        logs = np.log(safe[:, 2::2] / safe[:, 3::2]).mean(axis=1)
        scores = 100 * np.exp(np.minimum(0, 1 - safe[:, 1] / safe[:, 0]) + logs)
        return np.where(totals.all(axis=1), scores, 0)

    def sentence_scores(
        self, sentence: AnnotatedSentence, hypotheses: Sequence[str]
    ) -> list[float]:
        """Return the mean scores over the references, with each count of 0 taken as 1."""
        return [
            sum(self.summarize([n or 1 for n in row]).score for row in rows) / len(rows)
            for rows in self.counts(sentence, hypotheses)
        ]

    def tally(self) -> Tally:
        return _Rounds(self)


class CharacterGleu(Gleu):
    """GLEU over runs of up to six characters."""

    name = "gleu-char"
    label = "character GLEU"
    _ngrams = staticmethod(character_ngrams)
    _order = CHARACTERS


class _Rounds(Tally):
    _metric: Gleu

    def __init__(self, metric: Gleu) -> None:
        import numpy as np

        super().__init__(metric)
        self._generators = [Random(101 * number) for number in range(_ROUNDS)]
        self._totals = np.zeros((_ROUNDS, 2 + 2 * metric._order))

    def _count(self, sentence: AnnotatedSentence, hypothesis: str) -> Statistics:
        import numpy as np

        rows = self._metric.counts(sentence, [hypothesis])[0]
        size = len(rows)
        if self._metric.draw == "python2":
            drawn = [int(size * generator.random()) for generator in self._generators]
        else:
            drawn = [_random_below(size, generator) for generator in self._generators]
        self._totals += np.array(rows)[drawn]
        return _mean(rows)

    def score(self) -> Score:
        super().score()
        scores = self._metric.evaluate(self._totals)
        return GleuScore(float(scores.mean()), float(scores.std()))


def _random_below(size: int, generator: Random) -> int:
    """Draw as Python 3's `randint` does today, which it does not promise to keep doing."""
    while (drawn := generator.getrandbits(size.bit_length())) >= size:
        pass
    return drawn


def _count(source: Ngrams, hypothesis: Ngrams, reference: Ngrams) -> list[int]:
    row = [hypothesis[0].total(), reference[0].total()]
    for original, proposed, gold in zip(source, hypothesis, reference, strict=True):
        matches = sum(
            min(count, gold[ngram]) if ngram in gold else -min(count, original.get(ngram, 0))
            for ngram, count in proposed.items()
        )
        row += [max(matches, 0), proposed.total()]
    return row


def _mean(rows: list[list[int]]) -> list[float]:
    return [sum(column) / len(rows) for column in zip(*rows, strict=True)]
