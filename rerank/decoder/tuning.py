"""Tuning the decoder's weights: decode, add to the pool, optimise, and again."""

import logging
from collections.abc import Sequence

import numpy as np

from rerank.decoder.decoder import Decoded, Decoder
from rerank.errors import InputError
from rerank.learners import Pool, mert
from rerank.metrics import M2, Metric, Score
from rerank.text import AnnotatedSentence

log = logging.getLogger(__name__)

_SETTLED = 0.01
"""The share of new hypotheses below which another round is not worth its time."""


def tune(
    decoder: Decoder,
    dev: Sequence[AnnotatedSentence],
    *,
    metric: Metric | None = None,
    k: int = 30,
    rounds: int = 6,
    restarts: int = 7,
    seed: int = 0,
    jobs: int | None = None,
) -> tuple[Decoder, Score]:
    """The decoder with the weights that give the best score on `dev`, by default M2 F0.5.

    Each round runs MERT on the k-best lists of all rounds so far, and takes the mean of the optima
    that its restarts reach, which is steadier than the best of them (Cettolo et al. 2011).
    """
    if not dev:
        raise InputError("the development set has no sentences")
    metric = metric or M2()
    sources = [sentence.source for sentence in dev]
    hypotheses = _Hypotheses(dev, metric)
    tried: list[tuple[Decoder, Score]] = []
    for number in range(rounds + 1):
        decoded = decoder.decode(sources, k, beam=k, jobs=jobs)
        score = metric.score((texts[0] for texts in decoded.texts), dev)
        tried.append((decoder, score))
        log.info("tuning, round %d: %s %.2f on dev", number, metric.label, score.score)
        if number == rounds or hypotheses.add(decoded) < _SETTLED:
            break
        start = np.array(list(decoder.weights.values()))
        optima = mert(
            hypotheses.pool(),
            metric.evaluate,
            start,
            restarts=restarts,
            seed=seed * (rounds + 1) + number,
            jobs=jobs,
        )
        decoder = decoder.with_weights(np.mean([optimum.weights for optimum in optima], axis=0))
    return max(tried, key=lambda attempt: attempt[1].score)


class _Hypotheses:
    """Every derivation seen so far. One sentence can have several, with different features."""

    def __init__(self, dev: Sequence[AnnotatedSentence], metric: Metric) -> None:
        self._dev = dev
        self._metric = metric
        self._statistics: list[dict[str, Sequence[float]]] = [{} for _ in dev]
        self._derivations: list[dict[tuple[bytes, str], None]] = [{} for _ in dev]

    def add(self, decoded: Decoded) -> float:
        """Returns the share of the decoded sentences that are new."""
        rows = iter(decoded.features.astype(np.float32))
        added = 0
        for sentence, texts, statistics, derivations in zip(
            self._dev, decoded.texts, self._statistics, self._derivations, strict=True
        ):
            new = [text for text in texts if text not in statistics]
            statistics.update(zip(new, self._metric.statistics(sentence, new), strict=True))
            derivations.update({(next(rows).tobytes(), text): None for text in texts})
            added += len(new)
        return added / len(decoded.scores)

    def pool(self) -> Pool:
        statistics = [
            known[text]
            for known, derivations in zip(self._statistics, self._derivations, strict=True)
            for _, text in derivations
        ]
        rows = b"".join(row for derivations in self._derivations for row, _ in derivations)
        return Pool(
            np.frombuffer(rows, np.float32).reshape(len(statistics), -1),
            np.array(statistics, np.float64),
            np.cumsum([0, *map(len, self._derivations)]),
        )
