"""One run of tuning: decode, add to the pool, optimise, and again."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import accumulate, pairwise
from typing import NamedTuple, TypeAlias

import numpy as np

from rerank.batching import batched
from rerank.decoder.decoded import Derivations
from rerank.decoder.decoder import Decoder
from rerank.decoder.tuning.optimizers import OPTIMIZERS, Problem
from rerank.decoder.tuning.pool import TuningPool
from rerank.decoder.weights import Weights
from rerank.errors import InputError, check_names, log
from rerank.executor import map_threads
from rerank.learners.blas import one_thread
from rerank.metrics import M2, Metric
from rerank.progress import track
from rerank.text import AnnotatedSentence

_BATCH = 2000
_MAX_COPIED_ROWS = 4_000_000
"""If a pool has more rows than this, the held-out weights are tuned on a sample of it."""
_MIN_NEW_SHARE = 0.01
"""The share of new hypotheses below which another round is not worth its time."""


@dataclass(frozen=True, kw_only=True)
class Tuning:
    """The settings of tuning."""

    metric: Metric = field(default_factory=M2)
    optimizer: str = "risk"
    """The optimiser: "risk", "mert", "mira" or "pro". MERT only scales each sparse set."""
    runs: int = 1
    """The number of times to tune, each with another seed. Their weights are averaged."""
    k: int = 20
    rounds: int | None = None
    """The most times to decode and optimise. The default depends on the optimiser."""
    separate_folds: bool = False
    """Whether to tune on each fold alone and average (Grundkiewicz 2017, Algorithm 1)."""
    adapt: bool = True
    """Whether to go on to tune on the development set after the folds."""

    def __post_init__(self) -> None:
        check_names("optimiser", [self.optimizer], OPTIMIZERS)
        if self.runs < 1 or self.k < 2 or (self.rounds is not None and self.rounds < 1):
            raise InputError("tuning needs at least one run, one round, and lists of two")


class Fold(NamedTuple):
    """Sentences, and a decoder that was trained without them."""

    decoder: Decoder
    gold: Sequence[AnnotatedSentence]


Decoding: TypeAlias = Callable[[Sequence[Fold], Weights, int], Iterable[Derivations]]
"""A function that yields the k best derivations of the folds' sentences, in order, with beam k."""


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
        """The score of the 1-best hypotheses in each round so far."""

    def tune_separately(
        self, folds: Sequence[Fold], first: Weights, trusted: bool, hold_out: bool
    ) -> tuple[Weights, list[Weights]]:
        """Tune on each fold alone. Return the mean, and if `hold_out`, that without each fold."""
        tuned = [self._run([fold], first, "fold", trusted)[0] for fold in folds]
        if not hold_out:
            return Weights.mean(tuned), []
        others = [tuned[:index] + tuned[index + 1 :] or [first] for index in range(len(tuned))]
        return Weights.mean(tuned), list(map(Weights.mean, others))

    def tune_jointly(
        self,
        folds: Sequence[Fold],
        first: Weights,
        trusted: bool,
        hold_out: bool,
        name: str = "folds",
    ) -> tuple[Weights, list[Weights]]:
        """Tune on all folds at once. Return the weights, and if `hold_out`, those without each."""
        weights, hypotheses = self._run(folds, first, name, trusted)
        if not hold_out or len(folds) < 2:
            return weights, [weights] * len(folds) if hold_out else []

        log.info("cross-validating the tuning on the %s", name)
        pool, seed = hypotheses.arrays(), self._next_seed()
        # Where a steady optimiser starts hardly changes where it ends, but the others stay close.
        steady = self._optimizer.steady
        vectors = (
            hypotheses.to_vector(weights._replace(sparse=first.sparse) if steady else first),
            hypotheses.to_vector(first),
        )

        step = math.ceil(len(pool.features) / _MAX_COPIED_ROWS)

        def without(bounds: tuple[int, int]) -> Weights:
            problem = Problem(
                pool.without(*bounds, step), self._objective, *vectors, trusted, seed, 1
            )
            return hypotheses.from_vector(self._optimizer.solve(problem))

        ends = accumulate((len(fold.gold) for fold in folds), initial=0)
        with one_thread():  # Or the first thread to finish would lift it for the others.
            return weights, map_threads(without, pairwise(ends), self._jobs if step == 1 else 1)

    def _run(
        self, folds: Sequence[Fold], initial: Weights, name: str, trusted: bool
    ) -> tuple[Weights, TuningPool]:
        metric, k = self._settings.metric, self._settings.k
        gold = [sentence for fold in folds for sentence in fold.gold]
        columns = [list(folds[0].decoder.weights).index(feature) for feature in initial.dense]
        hypotheses = TuningPool(gold, metric, columns, initial, self._optimizer.learns_sparse)
        rounds = self._settings.rounds or self._optimizer.rounds
        weights, attempts = initial, []
        decodings = rounds if self._optimizer.steady else rounds + 1
        for number in track(range(decodings), "tuning"):
            score, new_share = hypotheses.add(self._decoding(folds, weights, k), self._jobs)
            log.info("tuning on the %s, round %d: %s %.2f", name, number, metric.label, score)
            attempts.append((score, weights))
            self.scores.append(score)
            if number == rounds or new_share < _MIN_NEW_SHARE:
                break
            weights = self._optimize(hypotheses, weights, initial, trusted)
        if not self._optimizer.steady:
            weights = max(attempts, key=lambda attempt: attempt[0])[1]
        return weights, hypotheses

    def _optimize(
        self, hypotheses: TuningPool, start: Weights, initial: Weights, trusted: bool
    ) -> Weights:
        pool = hypotheses.arrays()
        vectors = hypotheses.to_vector(start), hypotheses.to_vector(initial)
        problem = Problem(pool, self._objective, *vectors, trusted, self._next_seed(), self._jobs)
        return hypotheses.from_vector(self._optimizer.solve(problem))

    def _decode(self, folds: Sequence[Fold], weights: Weights, k: int) -> Iterable[Derivations]:
        for untuned, gold in folds:
            decoder = weights.applied_to(untuned)
            for sources in batched((sentence.source for sentence in gold), _BATCH):
                yield decoder.derivations(sources, k, beam=k, jobs=self._jobs)

    def _next_seed(self) -> int:
        return int(self._seeds.integers(2**32))
