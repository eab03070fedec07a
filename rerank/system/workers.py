"""Models and decoders as a cluster's workers get them: by path, each opened once."""

import shutil
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path

from rerank.cluster import PerProcess, map_processes
from rerank.decoder import Decoder, Fold
from rerank.decoder.decoded import Derivations
from rerank.decoder.tuning.tuner import Decoding
from rerank.decoder.weights import Weights
from rerank.errors import ModelError
from rerank.parallel import batched
from rerank.system.manifest import Part
from rerank.system.model import Model
from rerank.system.parts.decoder import load_decoder, store_decoder
from rerank.system.starter import open_model
from rerank.system.training.selection_settings import Plugins
from rerank.system.update import Update
from rerank.text.files.inputs import PathLike

SENTENCES_A_TASK = 1000


def share_model(path: PathLike | None, plugins: Plugins | None) -> PerProcess[Model]:
    """As `open_model`. A worker refuses the model if it has been trained again since."""
    model = open_model(path, plugins)
    reopen = partial(_reopen, model.path.absolute(), absolute(plugins), model.parts)
    return PerProcess(reopen, model)


def jobs_for(jobs: int | None, *shared: PerProcess[Model] | None) -> int | None:
    """By default one where each process would load a network of its own, or run a user's code."""
    parts = [part for model in shared if model for part in model.get().parts.values()]
    plugged = any({"parser", "neural", "functions"} & part.settings.keys() for part in parts)
    return 1 if jobs is None and plugged else jobs


def absolute(plugins: Plugins | None) -> Plugins:
    plugins = plugins or Plugins()
    return replace(plugins, neural=plugins.neural and Path(plugins.neural).absolute())


def _reopen(path: Path, plugins: Plugins, parts: Mapping[str, Part]) -> Model:
    if not path.exists():
        raise ModelError(f"{path}: a worker cannot see this model; put it on a shared file system")
    if (model := Model(path, plugins)).parts != parts:
        raise ModelError(f"{path}: the model changed while it was in use")
    return model


@contextmanager
def decoding_on(scheduler: str | None, update: Update) -> Iterator[Decoding | None]:
    """For tuning. Its decoders are put aside in the model's directory, which workers must see."""
    scratch = update.directory.absolute() / ".folds"
    shared: dict[Decoder, PerProcess[Decoder]] = {}

    def tasks(folds: Sequence[Fold]) -> Iterator[tuple[PerProcess[Decoder], list[str]]]:
        scratch.mkdir(exist_ok=True)
        aside = Update(scratch)
        for decoder, gold in folds:
            if decoder not in shared:
                part = store_decoder(aside, decoder)
                shared[decoder] = PerProcess(partial(load_decoder, scratch, part))
            for sources in batched((sentence.source for sentence in gold), SENTENCES_A_TASK):
                yield shared[decoder], sources

    def decode(folds: Sequence[Fold], weights: Weights, k: int) -> Iterator[Derivations]:
        return map_processes(partial(_derive, weights, k), tasks(folds), 1, scheduler)

    try:
        yield decode if scheduler else None
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def _derive(weights: Weights, k: int, task: tuple[PerProcess[Decoder], list[str]]) -> Derivations:
    return weights.onto(task[0].get()).derivations(task[1], k, beam=k, jobs=1)
