"""Training a whole corrector, and the parts that choose from its lists."""

import logging
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from rerank.combine import GoldLists, train_edit_selector
from rerank.decoder import Weights
from rerank.errors import InputError
from rerank.lm import SentenceModel
from rerank.metrics import M2
from rerank.nbest import NBest
from rerank.system.decoder_part import DECODER
from rerank.system.decoder_settings import DecoderSettings
from rerank.system.decoder_training import add_decoder, prepare, report
from rerank.system.edits_part import EDITS, store_edit_selector
from rerank.system.manifest import checksum, corpus_checksum
from rerank.system.model import Model
from rerank.system.native_text import NativeModels, read_native
from rerank.system.training_data import TrainingData
from rerank.system.update import Update, updating
from rerank.text import AnnotatedSentence
from rerank.text.inputs import PathLike

log = logging.getLogger(__name__)

_K = 10
_FOLDS = 5


def train_system(
    corpus: Sequence[AnnotatedSentence],
    dev: Sequence[AnnotatedSentence],
    path: PathLike,
    *,
    native: Sequence[PathLike] | NativeModels = (),
    tags: PathLike | None = None,
    settings: DecoderSettings | None = None,
    seed: int = 0,
    jobs: int | None = None,
) -> Model:
    """As `train_decoder`, then an edit classifier on the lists of held-out folds of `corpus`."""
    with updating(path) as update:
        data, settings = prepare(corpus, dev, native, tags, settings, jobs)
        decoder, blind = add_decoder(update, data, settings, dev, seed, blind_folds=True)
        _add_edit_selector(
            update,
            _held_out_lists(data, settings, blind.folds or [Weights.of(decoder)] * _FOLDS, jobs),
            GoldLists(blind.dev_lists(decoder, dev, _K, jobs), dev, decoder.word_models),
            seed,
            update.parts[DECODER].data,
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
        models: dict[str, SentenceModel] = {}
        if DECODER in update.parts:
            models |= Model(path).decoder.word_models
        given = read_native(native, DecoderSettings(features=())).word_models
        models |= {f"edits-{name}": model for name, model in given.items()}
        cut = len(gold) * (_FOLDS - 1) // _FOLDS
        texts = (hypothesis.text for nbest in lists for hypothesis in nbest.hypotheses)
        _add_edit_selector(
            update,
            [GoldLists(lists[:cut], gold[:cut], models)],
            GoldLists(lists[cut:], gold[cut:], models),
            seed,
            {"lists": checksum(texts), "gold": corpus_checksum(gold), "seed": str(seed)},
        )
    return Model(path)


def _held_out_lists(
    data: TrainingData, settings: DecoderSettings, weights: Sequence[Weights], jobs: int | None
) -> Iterator[GoldLists]:
    _, folds = data.decoders(replace(settings, folds=settings.folds or _FOLDS))
    for number, (decoder, gold) in enumerate(folds):
        log.info("decoding held-out fold %d of %d", number + 1, len(folds))
        lists = weights[number].onto(decoder).nbest((s.source for s in gold), _K, jobs=jobs)
        yield GoldLists(list(lists), gold, decoder.word_models)


def _add_edit_selector(
    update: Update,
    training: Iterable[GoldLists],
    dev: GoldLists,
    seed: int,
    data: Mapping[str, str],
) -> None:
    selector, score = train_edit_selector(training, dev, seed=seed)
    decoder = update.parts.get(DECODER)
    part = replace(
        store_edit_selector(update, selector),
        data=data,
        dev=score._asdict(),
        built_on={DECODER: decoder.fingerprint} if decoder else {},
    )
    update.finish(EDITS, part)
    report("1-best", M2(), M2().score((nbest.best for nbest in dev.lists), dev.gold))
    report(f"edit selection at threshold {selector.threshold:.2f}", M2(), score)
