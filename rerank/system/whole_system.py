"""Training a whole corrector, or a part that chooses from anyone's lists."""

from collections.abc import Sequence
from dataclasses import replace

from rerank.confusion import Tagger
from rerank.errors import OptionError, log
from rerank.executor import check_scheduler
from rerank.metrics import M2, Metric
from rerank.nbest import NBest
from rerank.neural import VerifierSettings
from rerank.neural.verifier.inference import fingerprints
from rerank.registry import CONFUSION, DECODER, EDITS, PARTS, RANKER, VERIFIER
from rerank.storage.manifest import checksum, corpus_checksum
from rerank.storage.model import Model
from rerank.storage.part import store_part
from rerank.storage.update import updating
from rerank.system.confusion import add_confusion, choose_stage, confusion_for_system, find_tagger
from rerank.system.decoder import add_decoder, prepare_data
from rerank.system.decoder_settings import DecoderSettings
from rerank.system.native_text import NativeModels, is_text_on_disk
from rerank.system.passes import add_passes
from rerank.system.pretrained_verifier import drop_trained_on, load_pretrained_verifier
from rerank.system.resources import confusion_of, word_models
from rerank.system.selection import SelectionSettings, store_selection, train_selection
from rerank.system.training_lists import check_pairing, decode_training_lists, split_training_lists
from rerank.system.verifier import add_verifier, find_encoder
from rerank.system.verifier_examples import Examples, as_examples
from rerank.text import AnnotatedSentence
from rerank.text.files import PathLike


def train_system(
    corpus: Sequence[AnnotatedSentence],
    dev: Sequence[AnnotatedSentence],
    path: PathLike,
    *,
    native: Sequence[PathLike] | NativeModels = (),
    tags: PathLike | None = None,
    fill_up: Sequence[AnnotatedSentence] = (),
    treebank: PathLike | None = None,
    settings: DecoderSettings | None = None,
    selection: SelectionSettings | None = None,
    seed: int = 0,
    jobs: int | None = None,
    memory: int | None = None,
    scheduler: str | None = None,
    verifier: VerifierSettings | None = None,
) -> Model:
    """Train a decoder, then an edit classifier and a ranker on the lists of held-out folds.

    The decoder's options are those of `train_decoder`.
    The method that scores best on `dev` becomes the model's default. With native text, and a
    `treebank` or a parser of English, classifiers of confusable words join in where `dev` gains.
    So does a verifier, which is trained on the same lists if there are settings for it.
    A second pass follows the first, and then for English the starter, unless it harms `dev`.
    """
    check_scheduler(scheduler)
    selection = selection or SelectionSettings()
    if verifier and (selection.verifier or VERIFIER in selection.without):
        raise OptionError(
            "`encoder` trains a verifier, so it goes with no `verifier` and not `without` one"
        )
    if selection.plugins.l1:
        raise OptionError("`l1` is for using a model; training learns all the corpus's languages")
    encoder = verifier and find_encoder(verifier)
    verifier_model = load_pretrained_verifier(selection.verifier, selection.without, jobs)
    if encoder or verifier_model:
        sources = (sentence.source for sentence in corpus)
        seen = verifier_model.learnt if verifier_model else fingerprints(sources)
        _, dev = drop_trained_on(seen, dev, dev)
    if verifier and verifier.teacher:
        _, dev = drop_trained_on(Model(verifier.teacher).verifier.learnt, dev, dev)
    resources = selection.plugins.for_training()
    texts = native.texts if isinstance(native, NativeModels) else native
    correct_texts, texts = texts, () if CONFUSION in selection.without else texts
    tagger = Tagger()
    if any(map(is_text_on_disk, texts)):
        parser = resources.parser  # One of another language is of use only to the other features.
        is_english = parser and parser.tag(["the dogs"]) == [("DT", "NNS")]
        tagger = find_tagger(treebank, parser if is_english else None, corpus)
    elif treebank is not None:
        raise OptionError(
            "`treebank` is for the classifiers of confusable words, which need files of text as"
            " `native`, and cannot be in `without`"
        )
    with updating(path) as update:
        data, settings = prepare_data(
            update, corpus, dev, native, tags, fill_up, settings, memory, jobs
        )
        decoder, weights = add_decoder(update, data, settings, dev, seed, scheduler, hold_out=True)
        lists = decode_training_lists(data, settings, decoder, weights, dev, resources, jobs=jobs)
        if verifier and encoder:
            examples = [e for fold in lists.folds for e in as_examples(fold.lists, fold.gold)]
            held_out = as_examples(lists.validation.lists, dev)
            material = Examples(examples, held_out, correct_texts)
            trained = add_verifier(update, encoder, verifier, material, seed, jobs)
            verifier_model = trained.with_cache(jobs)
        lists, metric = lists.with_resources(verifier=verifier_model), settings.tuning.metric
        best = train_selection(lists, [EDITS, RANKER], selection, metric, seed=seed, jobs=jobs)
        if confusion := confusion_for_system(corpus, texts, tagger, seed, jobs):
            add_confusion(update, confusion, corpus, corpus, beta=0.5)
            lists = lists.with_resources(confusion=confusion)
            rival = train_selection(lists, [EDITS, RANKER], selection, metric, seed=seed, jobs=jobs)
            before, after = best.comparison.best_score, rival.comparison.best_score
            log.info("on dev: %.2f without their features, and %.2f with them", before, after)
            best = rival if after > before else best
        store_selection(update, best, update.parts[DECODER].data)
        add_passes(update, best.comparison, dev, jobs)
    if confusion:
        choose_stage(Model(path, selection.plugins), dev, metric, jobs)
    return Model(path, selection.plugins)


def train_edits(
    lists: Sequence[NBest],
    gold: Sequence[AnnotatedSentence],
    path: PathLike,
    *,
    native: Sequence[PathLike] | NativeModels = (),
    selection: SelectionSettings | None = None,
    metric: Metric | None = None,
    seed: int = 0,
    jobs: int | None = None,
) -> Model:
    """Train an edit classifier on any system's lists, and put it in the model at `path`.

    It is calibrated and compared with the lists' best by cross-validation. The language models are
    those of `native`, and of the model's decoder if it has one.
    """
    return _train_on_lists(EDITS, lists, gold, path, native, selection, metric, seed, jobs)


def train_ranker(
    lists: Sequence[NBest],
    gold: Sequence[AnnotatedSentence],
    path: PathLike,
    *,
    native: Sequence[PathLike] | NativeModels = (),
    selection: SelectionSettings | None = None,
    metric: Metric | None = None,
    seed: int = 0,
    jobs: int | None = None,
) -> Model:
    """Train a ranker as `train_edits` trains a classifier. Its lexicon is learnt from `gold`."""
    return _train_on_lists(RANKER, lists, gold, path, native, selection, metric, seed, jobs)


def _train_on_lists(
    part: str,
    lists: Sequence[NBest],
    gold: Sequence[AnnotatedSentence],
    path: PathLike,
    native: Sequence[PathLike] | NativeModels,
    selection: SelectionSettings | None,
    metric: Metric | None,
    seed: int,
    jobs: int | None,
) -> Model:
    selection = selection or SelectionSettings()
    check_pairing(lists, gold)
    if verifier := load_pretrained_verifier(selection.verifier, selection.without, jobs):
        lists, gold = drop_trained_on(verifier.learnt, lists, gold)
    resources = replace(selection.plugins.for_training(), verifier=verifier)
    with updating(path) as update:
        model = Model(path, selection.plugins) if update.parts else None
        resources = replace(resources, confusion=confusion_of(model, selection.plugins.l1))
        resources = replace(resources, language_models=word_models(model, native, jobs))
        folds = split_training_lists(lists, gold, resources, lexicon=part == RANKER, jobs=jobs)
        trained = train_selection(folds, [part], selection, metric or M2(), seed=seed, jobs=jobs)
        store_selection(update, trained, _checksums(lists, gold) | {"seed": str(seed)})
    return Model(path, selection.plugins)


def train_part(
    name: str, lists: Sequence[NBest], gold: Sequence[AnnotatedSentence], path: PathLike
) -> Model:
    """Run the `train` of a registered `Part`, and put the result in the model at `path`."""
    check_pairing(lists, gold)
    with updating(path) as update:
        trained = PARTS.make(name).train(lists, gold)
        update.finish(name, store_part(update, name, trained, data=_checksums(lists, gold)))
    return Model(path)


def _checksums(lists: Sequence[NBest], gold: Sequence[AnnotatedSentence]) -> dict[str, str]:
    texts = (text for nbest in lists for text in nbest.columns.texts)
    return {"lists": checksum(texts), "gold": corpus_checksum(gold)}
