"""Decoding for tuning on a cluster, whose workers open each fold's decoder once."""

import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial

from rerank.batching import batched
from rerank.decoder import Decoder, Fold
from rerank.decoder.decoded import Derivations
from rerank.decoder.tuning.tuner import Decoding
from rerank.decoder.weights import Weights
from rerank.executor import PerProcess, map_processes
from rerank.registry import DECODER
from rerank.storage.part import load_part, store_part
from rerank.storage.update import Update

_SENTENCES_A_TASK = 1000


@contextmanager
def decoding_on(scheduler: str | None, update: Update) -> Iterator[Decoding | None]:
    """Yield the decoding to tune with. Workers read its decoders from the model's directory."""
    scratch = update.directory.absolute() / ".folds"
    shared: dict[Decoder, PerProcess[Decoder]] = {}

    def tasks(folds: Sequence[Fold]) -> Iterator[tuple[PerProcess[Decoder], list[str]]]:
        scratch.mkdir(exist_ok=True)
        scratch_update = Update(scratch)
        for decoder, gold in folds:
            if decoder not in shared:
                part = store_part(scratch_update, DECODER, decoder)
                shared[decoder] = PerProcess(partial(load_part, scratch, DECODER, part))
            for sources in batched((sentence.source for sentence in gold), _SENTENCES_A_TASK):
                yield shared[decoder], sources

    def decode(folds: Sequence[Fold], weights: Weights, k: int) -> Iterator[Derivations]:
        return map_processes(partial(_derive, weights, k), tasks(folds), 1, scheduler)

    try:
        yield decode if scheduler else None
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def _derive(weights: Weights, k: int, task: tuple[PerProcess[Decoder], list[str]]) -> Derivations:
    decoder, sources = task
    return weights.applied_to(decoder.get()).derivations(sources, k, beam=k, jobs=1)
