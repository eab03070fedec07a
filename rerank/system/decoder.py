"""Training the decoder of a model, and tuning it again."""

import hashlib
import statistics
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

from rerank.decoder import Decoder, Tuned, Tuning, tune
from rerank.decoder.sparse import SPARSE_SETS
from rerank.decoder.tuning.runs import HeldOutWeights
from rerank.decoder.weights import Weights
from rerank.errors import InputError, ModelError, log
from rerank.executor import check_scheduler
from rerank.metrics import Metric, Score
from rerank.registry import DECODER, PASSES
from rerank.storage.manifest import StoredPart, corpus_checksum
from rerank.storage.model import Model
from rerank.storage.part import load_part, store_part
from rerank.storage.part_files import PartFiles, PartWriter
from rerank.storage.update import Update, updating
from rerank.system.cluster_decoding import decoding_on
from rerank.system.decoder_settings import DecoderSettings
from rerank.system.native_cache import resumable_native
from rerank.system.native_text import NativeModels
from rerank.system.training_data import TrainingData
from rerank.text import AnnotatedSentence
from rerank.text.files import PathLike
from rerank.version import __version__

_HELD_OUT = "blind-weights"
"""The name under which a stopped training keeps its held-out weights."""
_CHANCE_OVERLAP = 0.1
"""The share of a dev set's wrong sentences that other writers, in the corpus, may have too."""


def train_decoder(
    corpus: Sequence[AnnotatedSentence],
    dev: Sequence[AnnotatedSentence],
    path: PathLike,
    *,
    native: Sequence[PathLike] | NativeModels = (),
    tags: PathLike | None = None,
    fill_up: Sequence[AnnotatedSentence] = (),
    settings: DecoderSettings | None = None,
    seed: int = 0,
    jobs: int | None = None,
    memory: int | None = None,
    scheduler: str | None = None,
) -> Model:
    """Train a decoder on `corpus`, tune it, and put it in the model at `path`.

    `native`, `tags` and `memory` are as for `read_native`, whose result may be given instead.
    `fill_up` is a corpus from another domain, which adds the phrase pairs that `corpus` lacks.
    Tuning decodes on the Dask cluster at `scheduler`, if one is given.
    """
    check_scheduler(scheduler)
    with updating(path) as update:
        prepared = prepare_data(update, corpus, dev, native, tags, fill_up, settings, memory, jobs)
        add_decoder(update, *prepared, dev, seed, scheduler)
    return Model(path)


def retune(
    path: PathLike,
    dev: Sequence[AnnotatedSentence],
    output: PathLike | None = None,
    *,
    tuning: Tuning | None = None,
    seed: int = 0,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> Model:
    """Adapt the weights of a model's decoder to `dev`, in place or in a copy at `output`."""
    tuning, model = tuning or Tuning(), Model(path)
    if not dev:
        raise InputError("the development set has no sentences")
    with updating(output or path) as update:
        decoder, trained = model.decoder, model.parts[DECODER]
        existing = update.parts.get(DECODER)
        is_same = existing and existing.files.get("phrases") == trained.files["phrases"]
        if update.parts and not is_same:
            raise ModelError(f"{output}: this is another model; remove it, or choose a new name")
        if corpus_checksum(dev) in (trained.data.get("corpus"), trained.data.get("fill-up")):
            raise InputError("the dev set is the model's training corpus; tune on other sentences")
        if corpus_checksum(dev) in trained.data.values():
            log.warning("the model was already tuned on these sentences, which flatters its scores")
        lists = decoder.decode([sentence.source for sentence in dev], 1, jobs=jobs)
        before = tuning.metric.score((texts[0] for texts in lists.texts), dev)
        log.info("before: %s", describe_score(tuning.metric, before))
        with decoding_on(scheduler, update) as decoding:
            tuned = tune(
                decoder, dev, tuning, trusted=True, seed=seed, jobs=jobs, decoding=decoding
            )
        update.copy_parts(model.path, [name for name in model.parts if name != DECODER])
        inputs = {"retuned-on": corpus_checksum(dev), "retuning": f"{tuning} seed={seed}"}
        _store_tuned(update, tuned, tuning.metric, {**trained.data, **inputs})
    return Model(output or path)


def prepare_data(
    update: Update,
    corpus: Sequence[AnnotatedSentence],
    dev: Sequence[AnnotatedSentence],
    native: Sequence[PathLike] | NativeModels,
    tags: PathLike | None,
    fill_up: Sequence[AnnotatedSentence],
    settings: DecoderSettings | None,
    memory: int | None,
    jobs: int | None,
) -> tuple[TrainingData, DecoderSettings]:
    """Gather the training data. Bad input is refused before minutes go on the native text."""
    settings = settings or DecoderSettings()
    if not dev:
        raise InputError("the development set has no sentences")
    settings.check_extras()
    _check_held_out(dev, [*corpus, *fill_up])
    if (off := settings.among(SPARSE_SETS)) and not settings.sparse_sets:
        optimizer = settings.tuning.optimizer
        log.info("%s cannot learn sparse weights, so these stay off: %s", optimizer, ", ".join(off))
    if isinstance(native, NativeModels):
        return TrainingData(corpus, native, fill_up=fill_up, jobs=jobs), settings
    if tags is not None:
        settings = replace(settings, features=[*settings.features, "tag-lm"])
    settings.check_tags(tags is not None)
    data = TrainingData(corpus, fill_up=fill_up, jobs=jobs)
    data.native = resumable_native(update, native, settings, tags, memory, jobs)
    return data, settings


def _check_held_out(dev: Sequence[AnnotatedSentence], corpus: Sequence[AnnotatedSentence]) -> None:
    """Refuse a dev set that the phrase table would know by heart, which misleads tuning."""
    sources = {sentence.source for sentence in corpus}
    wrong = [sentence.source for sentence in dev if sentence.source not in sentence.references()]
    seen = sum(source in sources for source in wrong)
    if seen > _CHANCE_OVERLAP * len(wrong):
        raise InputError(
            f"{seen:,} of the {len(wrong):,} dev sentences with errors are in the training corpus,"
            " which misleads tuning; take them out of the corpus, or give another dev set"
        )


def add_decoder(
    update: Update,
    data: TrainingData,
    settings: DecoderSettings,
    dev: Sequence[AnnotatedSentence],
    seed: int,
    scheduler: str | None,
    hold_out: bool = False,
) -> tuple[Decoder, HeldOutWeights]:
    update.parts.pop(PASSES, None)  # They suited another corpus.
    inputs = {"corpus": corpus_checksum(data.corpus), "dev": corpus_checksum(dev)}
    inputs |= {"fill-up": corpus_checksum(data.fill_up)} if data.fill_up else {}
    for name, content in data.native.contents().items():
        inputs[name] = hashlib.sha256(content).hexdigest()[:32]
    inputs |= {"settings": repr(settings), "seed": str(seed), "version": __version__}
    tuning_inputs = inputs | {"blind_folds": str(hold_out)}
    load = partial(load_part, update.directory, DECODER)
    if resumed := update.resumed(DECODER, inputs, lambda part: (part, load(part))):
        part, decoder = resumed
        load_weights = partial(_load_held_out, update, decoder)
        if held_out := update.resumed(_HELD_OUT, tuning_inputs, load_weights):
            log.info("resuming with the decoder that a stopped training finished")
            update.finish(DECODER, part)
            return decoder, held_out
    with decoding_on(scheduler, update) as decoding:
        tuned = data.tuned(dev, settings, hold_out=hold_out, seed=seed, decoding=decoding)
    update.keep(_HELD_OUT, _store_held_out(update, tuned.held_out, tuning_inputs))
    _store_tuned(update, tuned, settings.tuning.metric, inputs)
    return tuned.decoder, tuned.held_out


def describe_score(metric: Metric, score: Score) -> str:
    figures = score._asdict()
    detail = " (precision {precision:.2f}, recall {recall:.2f})" if "recall" in figures else ""
    return f"{metric.label} {score.score:.2f} on dev{detail.format_map(figures)}"


def _store_tuned(update: Update, tuned: Tuned, metric: Metric, inputs: Mapping[str, str]) -> None:
    figures = tuned.score._asdict()
    if len(scores := tuned.run_scores) > 1:
        spread = (min(scores), max(scores), statistics.mean(scores), statistics.stdev(scores))
        figures |= dict(zip(["runs_min", "runs_max", "runs_mean", "runs_sd"], spread, strict=True))
        log.info(
            "%d runs on dev: from %.2f to %.2f, mean %.2f, deviation %.2f", len(scores), *spread
        )
    update.finish(DECODER, store_part(update, DECODER, tuned.decoder, data=inputs, dev=figures))
    log.info("decoder: %s", describe_score(metric, tuned.score))


def _store_held_out(update: Update, held_out: HeldOutWeights, data: dict[str, str]) -> StoredPart:
    files = PartWriter(update)
    for role, by_part in held_out._asdict().items():
        dense = [list(weights.dense.values()) for weights in by_part]
        files.arrays(role, dense=dense, sparse=[weights.sparse for weights in by_part])
    return StoredPart(files=files.names, settings={}, data=data)


def _load_held_out(update: Update, decoder: Decoder, part: StoredPart) -> HeldOutWeights:
    files, names = PartFiles(update.directory, part.files), Weights.of(decoder).dense

    def load(role: str) -> list[Weights]:
        with files.arrays(role) as arrays:
            return [
                Weights(dict(zip(names, dense.tolist(), strict=True)), sparse)
                for dense, sparse in zip(arrays["dense"], arrays["sparse"], strict=True)
            ]

    return HeldOutWeights(*map(load, HeldOutWeights._fields))
