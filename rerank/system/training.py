"""Training a whole corrector, or a part that chooses from anyone's lists."""

from collections.abc import Sequence
from dataclasses import replace

from rerank.metrics import M2, Metric
from rerank.nbest import NBest
from rerank.system.decoder_part import DECODER
from rerank.system.decoder_settings import DecoderSettings
from rerank.system.decoder_training import add_decoder, prepare
from rerank.system.edits_part import EDITS
from rerank.system.manifest import checksum, corpus_checksum
from rerank.system.material import check_pairing, decode_material, given_material
from rerank.system.model import Model
from rerank.system.native_text import NativeModels
from rerank.system.ranker_part import RANKER
from rerank.system.resources import word_models
from rerank.system.selection_settings import SelectionSettings
from rerank.system.selection_training import store_selection, train_selection
from rerank.system.update import updating
from rerank.text import AnnotatedSentence
from rerank.text.inputs import PathLike


def train_system(
    corpus: Sequence[AnnotatedSentence],
    dev: Sequence[AnnotatedSentence],
    path: PathLike,
    *,
    native: Sequence[PathLike] | NativeModels = (),
    tags: PathLike | None = None,
    settings: DecoderSettings | None = None,
    selection: SelectionSettings | None = None,
    seed: int = 0,
    jobs: int | None = None,
) -> Model:
    """As `train_decoder`, then an edit classifier and a ranker on the lists of held-out folds.

    The method that scores best on `dev` becomes the model's default.
    """
    selection = selection or SelectionSettings()
    resources = selection.resources(sentence.source for sentence in corpus)
    with updating(path) as update:
        data, settings = prepare(corpus, dev, native, tags, settings, jobs)
        decoder, blind = add_decoder(update, data, settings, dev, seed, blind_folds=True)
        material = decode_material(data, settings, decoder, blind, dev, resources, jobs=jobs)
        metric = settings.tuning.metric
        found = train_selection(material, [EDITS, RANKER], selection, metric, seed=seed, jobs=jobs)
        store_selection(update, found, update.parts[DECODER].data)
    return Model(path, selection.plugins)


def train_edits(
    lists: Sequence[NBest],
    gold: Sequence[AnnotatedSentence],
    path: PathLike,
    *,
    native: Sequence[PathLike] = (),
    selection: SelectionSettings | None = None,
    metric: Metric | None = None,
    seed: int = 0,
    jobs: int | None = None,
) -> Model:
    """Train an edit classifier on any system's lists, and put it in the model at `path`.

    It is calibrated and compared with the lists' best by cross-validation. The language models are
    those of `native`, and of the model's decoder if it has one.
    """
    return _train_part(EDITS, lists, gold, path, native, selection, metric, seed, jobs)


def train_ranker(
    lists: Sequence[NBest],
    gold: Sequence[AnnotatedSentence],
    path: PathLike,
    *,
    native: Sequence[PathLike] = (),
    selection: SelectionSettings | None = None,
    metric: Metric | None = None,
    seed: int = 0,
    jobs: int | None = None,
) -> Model:
    """As `train_edits`, but a ranker. Its lexicon is learnt from `gold`."""
    return _train_part(RANKER, lists, gold, path, native, selection, metric, seed, jobs)


def _train_part(
    part: str,
    lists: Sequence[NBest],
    gold: Sequence[AnnotatedSentence],
    path: PathLike,
    native: Sequence[PathLike],
    selection: SelectionSettings | None,
    metric: Metric | None,
    seed: int,
    jobs: int | None,
) -> Model:
    selection = selection or SelectionSettings()
    check_pairing(lists, gold)
    resources = selection.resources(sentence.source for sentence in gold)
    with updating(path) as update:
        models = word_models(Model(path) if update.parts else None, native, jobs)
        resources = replace(resources, language_models=models)
        material = given_material(lists, gold, resources, lexicon=part == RANKER, jobs=jobs)
        found = train_selection(material, [part], selection, metric or M2(), seed=seed, jobs=jobs)
        texts = (hypothesis.text for nbest in lists for hypothesis in nbest.hypotheses)
        data = {"lists": checksum(texts), "gold": corpus_checksum(gold), "seed": str(seed)}
        store_selection(update, found, data)
    return Model(path, selection.plugins)
