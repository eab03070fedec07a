"""Tuning a decoder on held-out folds and a development set, over several runs."""

from collections.abc import Sequence
from typing import NamedTuple

from rerank.corpus import split_folds
from rerank.decoder.decoder import Decoder
from rerank.decoder.tuning.optimizers import OPTIMIZERS
from rerank.decoder.tuning.tuner import Decoding, Fold, Tuner, Tuning
from rerank.decoder.weights import Weights
from rerank.errors import InputError, log
from rerank.metrics import Score
from rerank.nbest import NBest
from rerank.text import AnnotatedSentence

_DEV_PARTS = 4


class HeldOutWeights(NamedTuple):
    """Weights that were tuned without the sentences that they are for.

    Weights fit their own sentences too well, the sparse ones above all. Lists that are to be
    scored, or to train a reranker, must come from these instead.
    """

    folds: list[Weights]
    """The weights for each fold, if `hold_out` asked for them."""
    dev: list[Weights]
    """The weights for each quarter of the development set."""

    def dev_lists(
        self, decoder: Decoder, dev: Sequence[AnnotatedSentence], k: int, jobs: int | None = None
    ) -> list[NBest]:
        lists: dict[int, NBest] = {}
        for weights, part in zip(self.dev, split_folds(dev, _DEV_PARTS), strict=True):
            sources = (dev[index].source for index in part)
            decoded = weights.applied_to(decoder).nbest(sources, k, jobs=jobs)
            lists.update(zip(part, decoded, strict=True))
        return [lists[index] for index in range(len(dev))]


class Tuned(NamedTuple):
    decoder: Decoder
    score: Score
    """The score on the development set, with the held-out weights."""
    runs: list[Weights]
    run_scores: list[float]
    held_out: HeldOutWeights
    round_scores: list[float]
    """The scores of the first run's rounds, on whatever each round was decoding."""


def tune(
    decoder: Decoder,
    dev: Sequence[AnnotatedSentence],
    settings: Tuning | None = None,
    *,
    folds: Sequence[Fold] = (),
    trusted: bool = False,
    hold_out: bool = False,
    seed: int = 0,
    jobs: int | None = None,
    decoding: Decoding | None = None,
) -> Tuned:
    """Tune on the `folds`, whose decoders have the same features as this one, and then on `dev`.

    After folds, or if its weights are `trusted` as already tuned, the default optimiser moves them
    on `dev` only as far as its evidence warrants.
    """
    settings = settings or Tuning()
    if not dev:
        raise InputError("the development set has no sentences")
    count = settings.runs if OPTIMIZERS[settings.optimizer].random else 1
    if count < settings.runs:
        log.info("%s tuning has no randomness, so one run is enough", settings.optimizer)
    parts = [Fold(decoder, [dev[i] for i in part]) for part in split_folds(dev, _DEV_PARTS)]
    tuners = [Tuner(settings, seed * count + number, jobs, decoding) for number in range(count)]

    def run(tuner: Tuner) -> tuple[Weights, HeldOutWeights]:
        first, on_folds = Weights.of(decoder), list[Weights]()
        if folds:
            tune_folds = tuner.tune_separately if settings.separate_folds else tuner.tune_jointly
            first, on_folds = tune_folds(folds, first, trusted, hold_out)
            if not settings.adapt:
                return first, HeldOutWeights(on_folds, [first] * len(parts))
        last, on_dev = tuner.tune_jointly(parts, first, trusted or bool(folds), True, "dev set")
        return last, HeldOutWeights([weights.shifted(first, last) for weights in on_folds], on_dev)

    def score(held_out: HeldOutWeights) -> Score:
        lists = held_out.dev_lists(decoder, dev, 1, jobs)
        return settings.metric.score((nbest.best for nbest in lists), dev)

    runs, by_run = zip(*map(run, tuners), strict=True)
    held_out = HeldOutWeights(_means([h.folds for h in by_run]), _means([h.dev for h in by_run]))
    final = score(held_out)
    run_scores = [score(weights).score for weights in by_run] if count > 1 else [final.score]
    tuned = Weights.mean(runs).applied_to(decoder)
    return Tuned(tuned, final, list(runs), run_scores, held_out, tuners[0].scores)


def _means(runs: Sequence[Sequence[Weights]]) -> list[Weights]:
    return [Weights.mean(of_part) for of_part in zip(*runs, strict=True)]
