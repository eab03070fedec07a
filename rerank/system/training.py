"""Training the parts of a model."""

import hashlib
import logging
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from rerank.combine import GoldLists, train_edit_selector
from rerank.decoder import Decoder, tune
from rerank.errors import InputError, RerankError
from rerank.lm import LanguageModel
from rerank.metrics import M2, Score
from rerank.nbest import NBest
from rerank.system import parts
from rerank.system.manifest import checksum
from rerank.system.model import Model
from rerank.system.native_text import native_models
from rerank.system.training_data import TrainingData
from rerank.system.update import Update, updating
from rerank.text import AnnotatedSentence
from rerank.text.inputs import PathLike
from rerank.version import __version__

log = logging.getLogger(__name__)

_K = 10
_FOLDS = 5


def train_decoder(
    corpus: Sequence[AnnotatedSentence],
    dev: Sequence[AnnotatedSentence],
    path: PathLike,
    *,
    native: Sequence[PathLike] = (),
    seed: int = 0,
    jobs: int | None = None,
) -> Model:
    """Train a decoder on `corpus`, tune it on `dev`, and put it in the model at `path`.

    `native` names files of correct text, or language models in ARPA or binary form.
    """
    with updating(path) as update:
        _add_decoder(update, TrainingData(corpus, jobs), dev, native, seed, jobs)
    return Model(path)


def train_system(
    corpus: Sequence[AnnotatedSentence],
    dev: Sequence[AnnotatedSentence],
    path: PathLike,
    *,
    native: Sequence[PathLike] = (),
    seed: int = 0,
    jobs: int | None = None,
) -> Model:
    """As `train_decoder`, then an edit classifier on the lists of held-out folds of `corpus`."""
    with updating(path) as update:
        data = TrainingData(corpus, jobs)
        decoder = _add_decoder(update, data, dev, native, seed, jobs)
        lists = list(decoder.nbest((sentence.source for sentence in dev), _K, jobs=jobs))
        _add_edit_selector(
            update,
            data.held_out_lists(decoder, _K, _FOLDS),
            GoldLists(lists, dev, decoder.language_models),
            seed,
            update.parts[parts.DECODER].data,
        )
    return Model(path)


def train_edits(
    lists: Sequence[NBest],
    gold: Sequence[AnnotatedSentence],
    path: PathLike,
    *,
    native: Sequence[PathLike] = (),
    seed: int = 0,
) -> Model:
    """Train an edit classifier on any system's lists, and put it in the model at `path`.

    The last fifth of the sentences is held out to choose the threshold. The language models are
    those of `native`, and of the model's decoder if it has one.
    """
    if len(lists) != len(gold):
        raise InputError(f"there are {len(lists):,} lists for {len(gold):,} gold sentences")
    for number, (nbest, sentence) in enumerate(zip(lists, gold, strict=True), 1):
        if nbest.source != sentence.source:
            raise InputError(f"sentence {number} has one source in the lists, another in the gold")
    with updating(path) as update:
        models: dict[str, LanguageModel] = {}
        if parts.DECODER in update.parts:
            models |= Model(path).decoder.language_models
        models |= {f"edits-{name}": model for name, model in native_models(native).items()}
        cut = len(gold) * (_FOLDS - 1) // _FOLDS
        texts = (hypothesis.text for nbest in lists for hypothesis in nbest.hypotheses)
        _add_edit_selector(
            update,
            [GoldLists(lists[:cut], gold[:cut], models)],
            GoldLists(lists[cut:], gold[cut:], models),
            seed,
            {"lists": checksum(texts), "gold": _checksum(gold), "seed": str(seed)},
        )
    return Model(path)


def _add_decoder(
    update: Update,
    data: TrainingData,
    dev: Sequence[AnnotatedSentence],
    native: Sequence[PathLike],
    seed: int,
    jobs: int | None,
) -> Decoder:
    if not dev:
        raise InputError("the development set has no sentences")
    models = native_models(native)
    inputs = {"corpus": _checksum(data.corpus), "dev": _checksum(dev)}
    inputs |= {name: hashlib.sha256(lm.to_bytes()).hexdigest()[:32] for name, lm in models.items()}
    inputs |= {"seed": str(seed), "version": __version__}
    if part := update.resumable(parts.DECODER, inputs):
        try:
            decoder = parts.load_decoder(update.directory, part)
        except RerankError as error:
            log.warning("cannot resume: %s", error)
        else:
            log.info("resuming with the decoder that a stopped training finished")
            update.finish(parts.DECODER, part)
            return decoder
    decoder, score = tune(data.decoder(models), dev, seed=seed, jobs=jobs)
    part = replace(parts.store_decoder(update, decoder), data=inputs, dev=score._asdict())
    update.finish(parts.DECODER, part)
    _report("decoder", score)
    return decoder


def _add_edit_selector(
    update: Update,
    training: Iterable[GoldLists],
    dev: GoldLists,
    seed: int,
    data: Mapping[str, str],
) -> None:
    selector, score = train_edit_selector(training, dev, seed=seed)
    decoder = update.parts.get(parts.DECODER)
    part = replace(
        parts.store_edit_selector(update, selector),
        data=data,
        dev=score._asdict(),
        built_on={parts.DECODER: decoder.fingerprint} if decoder else {},
    )
    update.finish(parts.EDITS, part)
    _report("1-best", M2().score((nbest.best for nbest in dev.lists), dev.gold))
    _report(f"edit selection at threshold {selector.threshold:.2f}", score)


def _checksum(sentences: Iterable[AnnotatedSentence]) -> str:
    return checksum(f"{s.source}\t{sorted(s.annotations.items())}" for s in sentences)


def _report(name: str, score: Score) -> None:
    figures = "F0.5 {score:.2f} on dev (precision {precision:.2f}, recall {recall:.2f})"
    log.info("%s: %s", name, figures.format_map(score._asdict()))
