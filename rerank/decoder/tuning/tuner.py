"""One run of tuning: decode, add to the pool, optimise, and again."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import accumulate, pairwise
from typing import NamedTuple, TypeAlias

import numpy as np

from rerank.decoder.decoded import Derivations
from rerank.decoder.decoder import Decoder
from rerank.decoder.tuning.optimizers import OPTIMIZERS, Problem
from rerank.decoder.tuning.pool import TuningPool
from rerank.decoder.weights import Weights
from rerank.errors import InputError, check_names, log
from rerank.learners.blas import one_thread
from rerank.metrics import M2, Metric
from rerank.parallel import batched, map_threads
from rerank.progress import track
from rerank.text import AnnotatedSentence

_BATCH = 2000
_MOST_COPIED = 4_000_000
"""Of a pool with more rows, the weights that leave out a part are tuned on a sample."""
_SETTLED = 0.01
"""The share of new hypotheses below which another round is not worth its time."""


@dataclass(frozen=True, kw_only=True)
class Tuning:
    """How to tune."""

    metric: Metric = field(default_factory=M2)
    optimizer: str = "risk"
    """One of "risk", "mert", "mira" and "pro". MERT only scales each set of sparse weights."""
    runs: int = 1
    """How many times to tune, each with another seed. Their weights are averaged."""
    k: int = 20
    rounds: int | None = None
    """The most times to decode and optimise. The default depends on the optimiser."""
    separate_folds: bool = False
    """Tune on each fold alone and average (Grundkiewicz 2017, Algorithm 1), not on all at once."""
    adapt: bool = True
    """After the folds, go on to tune on the development set."""

    def __post_init__(self) -> None:
        check_names("optimiser", [self.optimizer], OPTIMIZERS)
        if self.runs < 1 or self.k < 2 or (self.rounds is not None and self.rounds < 1):
            raise InputError("tuning needs at least one run, one round, and lists of two")


class Fold(NamedTuple):
    """Sentences, and a decoder that was trained without them."""

    decoder: Decoder
    gold: Sequence[AnnotatedSentence]


Decoding: TypeAlias = Callable[[Sequence[Fold], Weights, int], Iterable[Derivations]]
"""Gives the k best derivations of the folds' sentences, in order, from a beam of k."""


class Tuner:
    def __init__(
        self, settings: Tuning, seed: int, jobs: int | None, decoding: Decoding | None = None
    ) -> None:
        self._decoding = decoding or self._decode
        self._settings = settings
        self._optimizer = OPTIMIZERS[settings.optimizer]
        self._objective = settings.metric.evaluate
        self._seeds = np.random.default_rng(seed)
        self._jobs = jobs
        self.scores: list[float] = []
        """Of the 1-best of each round so far."""

    def separately(
        self, folds: Sequence[Fold], first: Weights, trusted: bool, blind: bool
    ) -> tuple[Weights, list[Weights]]:
        """The mean of each fold's own weights, and if `blind`, the mean of all but each."""
        own = [self._run([fold], first, "fold", trusted)[0] for fold in folds]
        others = [own[:at] + own[at + 1 :] or [first] for at in range(len(own) * blind)]
        return Weights.mean(own), list(map(Weights.mean, others))

    def together(
        self, folds: Sequence[Fold], first: Weights, trusted: bool, blind: bool, name: str = "folds"
    ) -> tuple[Weights, list[Weights]]:
        """The weights from all the folds, and if `blind`, those from all but each."""
        weights, hypotheses = self._run(folds, first, name, trusted)
        if not blind or len(folds) < 2:
            return weights, [weights] * (len(folds) * blind)

        log.info("cross-validating the tuning on the %s", name)
        pool, seed = hypotheses.arrays(), self._next_seed()
        # Where a steady optimiser starts hardly changes where it ends, but the others stay close.
        steady = self._optimizer.steady
        vectors = (
            hypotheses.to_vector(weights._replace(sparse=first.sparse) if steady else first),
            hypotheses.to_vector(first),
        )

        step = math.ceil(len(pool.features) / _MOST_COPIED)

        def without(bounds: tuple[int, int]) -> Weights:
            problem = Problem(
                pool.without(*bounds, step), self._objective, *vectors, trusted, seed, 1
            )
            return hypotheses.from_vector(self._optimizer.solve(problem))

        ends = accumulate((len(fold.gold) for fold in folds), initial=0)
        with one_thread():  # Or the first thread to finish would lift it for the others.
            return weights, map_threads(without, pairwise(ends), self._jobs if step == 1 else 1)

    def _run(
        self, folds: Sequence[Fold], first: Weights, name: str, trusted: bool
    ) -> tuple[Weights, TuningPool]:
        metric, k = self._settings.metric, self._settings.k
        gold = [sentence for fold in folds for sentence in fold.gold]
        columns = [list(folds[0].decoder.weights).index(feature) for feature in first.dense]
        hypotheses = TuningPool(gold, metric, columns, first, self._optimizer.learns_sparse)
        rounds = self._settings.rounds or self._optimizer.rounds
        weights, tried = first, []
        for number in track(range(rounds + (not self._optimizer.steady)), "tuning"):
            score, new = hypotheses.add(self._decoding(folds, weights, k), self._jobs)
            log.info("tuning on the %s, round %d: %s %.2f", name, number, metric.label, score)
            tried.append((score, weights))
            self.scores.append(score)
            if number == rounds or new < _SETTLED:
                break
            weights = self._optimize(hypotheses, weights, first, trusted)
        if not self._optimizer.steady:
            weights = max(tried, key=lambda attempt: attempt[0])[1]
        return weights, hypotheses

    def _optimize(
        self, hypotheses: TuningPool, start: Weights, first: Weights, trusted: bool
    ) -> Weights:
        pool = hypotheses.arrays()
        vectors = hypotheses.to_vector(start), hypotheses.to_vector(first)
        problem = Problem(pool, self._objective, *vectors, trusted, self._next_seed(), self._jobs)
        return hypotheses.from_vector(self._optimizer.solve(problem))

    def _decode(self, folds: Sequence[Fold], weights: Weights, k: int) -> Iterable[Derivations]:
        for untuned, gold in folds:
            decoder = weights.onto(untuned)
            for sources in batched((sentence.source for sentence in gold), _BATCH):
                yield decoder.derivations(sources, k, beam=k, jobs=self._jobs)

    def _next_seed(self) -> int:
        return int(self._seeds.integers(2**32))
