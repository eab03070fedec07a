"""Training a model's classifiers of confusable words, and their tagger."""

import zipfile
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain, islice

import numpy as np

from rerank.confusion import (
    Confusion,
    ConfusionSettings,
    Examples,
    Tagger,
    Task,
    fit_confusion,
    train_tagger,
)
from rerank.confusion.evaluation import decide, score_decisions
from rerank.confusion.tagging import tag_with_parser
from rerank.confusion.training import LEARNER
from rerank.errors import InputError, OptionError, located, log
from rerank.metrics import M2, Metric
from rerank.pipeline import build_pipeline
from rerank.registry import AFTER, BEFORE, CONFUSION, CORRECT, DECODER, OFF
from rerank.storage.cache import cache_directory
from rerank.storage.manifest import checksum, corpus_checksum
from rerank.storage.model import Model
from rerank.storage.part import store_part
from rerank.storage.plugins import Plugins
from rerank.storage.update import Update, updating
from rerank.syntax import Parser
from rerank.system.native_text import is_text_on_disk
from rerank.text import AnnotatedSentence, read_sentences
from rerank.text.corpora.tag_table import read_tagged
from rerank.text.files import PathLike, name_of, replacing
from rerank.version import __version__

_PARSED_SENTENCES = 20_000
"""The number of sentences that a parser tags to teach the tagger."""


def train_confusion(
    corpus: Sequence[AnnotatedSentence],
    native: Sequence[PathLike],
    path: PathLike,
    *,
    dev: Sequence[AnnotatedSentence] | None = None,
    counts: Sequence[PathLike] = (),
    treebank: PathLike | None = None,
    parser: str | None = None,
    settings: ConfusionSettings | None = None,
    seed: int = 0,
    jobs: int | None = None,
) -> Model:
    """Run `fit_confusion` on files of text, and put the result in the model at `path`.

    The tagger learns from `treebank`, or from `parser`, which is as in `Plugins`. With neither, the
    tasks that need tags are refused.
    """
    settings = settings or ConfusionSettings()
    with updating(path) as update:
        tagger = tagger_for(corpus, settings.tasks, treebank, parser)
        sentences = chain.from_iterable([read_sentences(file) for file in native])
        confusion = fit_confusion(
            corpus, sentences, tagger, settings, dev=dev, counts=counts, seed=seed, jobs=jobs
        )
        add_confusion(update, confusion, corpus, dev or corpus, settings.beta)
    if settings.regime == LEARNER and (not dev or dev == corpus):
        log.warning("it learnt from those very errors; give another --dev for a fair score")
    if dev and DECODER in update.parts:
        choose_stage(Model(path), dev, M2(beta=settings.beta), jobs)
    elif DECODER in update.parts:
        log.info("the decoder runs without them; give --dev here, or --stage to `rerank correct`")
    return Model(path)


def choose_stage(
    model: Model, dev: Sequence[AnnotatedSentence], metric: Metric, jobs: int | None
) -> None:
    """Choose when the classifiers run. The rest has learnt from `dev`, which favours "off"."""
    sources, scores = [sentence.source for sentence in dev], {}
    for stage in (OFF, AFTER, BEFORE):
        corrections = build_pipeline(CORRECT, model, stage=stage, jobs=jobs).run(sources)
        scores[stage] = metric.score((correction.text for correction in corrections), dev).score
    best = max(scores, key=scores.__getitem__)
    tried = ", ".join(f"{stage} {score:.2f}" for stage, score in scores.items())
    log.info("the classifiers' own edits, by stage: %s; the model's stage is %s", tried, best)
    with updating(model.path) as update:
        part = update.parts[CONFUSION]
        update.finish(CONFUSION, replace(part, settings={**part.settings, "stage": best}))


def confusion_for_system(
    corpus: Sequence[AnnotatedSentence],
    native: Sequence[PathLike],
    tagger: Tagger,
    seed: int,
    jobs: int | None,
) -> Confusion | None:
    """Train with the default settings, if there is a tagger and text that can be read again."""
    files = [path for path in native if is_text_on_disk(path)]
    if not (tagger and files):
        return None
    log.info("training the classifiers of confusable words")
    sentences = chain.from_iterable(map(read_sentences, files))
    try:
        return fit_confusion(corpus, sentences, tagger, seed=seed, jobs=jobs)
    except InputError as error:
        log.info("they are left out: %s", error)
        return None


def tagger_for(
    corpus: Sequence[AnnotatedSentence],
    tasks: Sequence[Task],
    treebank: PathLike | None,
    parser: str | None,
) -> Tagger:
    if not corpus:
        raise InputError("the corpus has no sentences")
    plugins = Plugins(parser=parser)
    if treebank is not None and plugins.named:
        raise OptionError("the tagger learns from a `treebank` or from a `parser`, not both")
    tagger = find_tagger(treebank, plugins.for_training().parser, corpus)
    tagger.check(tasks)
    return tagger


def add_confusion(
    update: Update,
    confusion: Confusion,
    corpus: Sequence[AnnotatedSentence],
    dev: Sequence[AnnotatedSentence],
    beta: float,
) -> None:
    text, scores = confusion.tagger.read(sentence.source for sentence in dev), {}
    for classifier in confusion.classifiers:
        examples = Examples.annotated(text, classifier.task, dev)
        decisions = decide(classifier.log_odds(examples), examples, classifier.threshold)
        score = score_decisions(decisions, examples, beta)
        scores[classifier.task.name] = score.score
        log.info(
            "%s: F%g %.2f (precision %.2f, recall %.2f) on the %d errors that it was tuned on",
            *(classifier.task.name, beta, *score[:3], score.gold),
        )
    data = {"corpus": corpus_checksum(corpus)}
    update.finish(CONFUSION, store_part(update, CONFUSION, confusion, data=data, dev=scores))


def find_tagger(
    treebank: PathLike | None, parser: Parser | None, corpus: Iterable[AnnotatedSentence]
) -> Tagger:
    """Train a tagger from a treebank or a parser. With neither, it gives no tags."""
    if treebank is not None:
        tagged = read_tagged(treebank)
        with located(name_of(treebank)):
            return train_tagger(tagged)
    if not parser:
        return Tagger()
    corrections = (text for sentence in corpus for text in sentence.references()[:1] if text)
    sentences = list(islice(corrections, _PARSED_SENTENCES))
    path = cache_directory() / f"tagger-{checksum([__version__, parser.name, *sentences])}.npz"
    with (
        suppress(OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile),
        path.open("rb") as stream,
        np.load(stream) as arrays,
    ):
        return Tagger(arrays["weights"])
    log.info("teaching a fast tagger with the tags of %s", parser.name)
    with located(parser.name):
        tagger = train_tagger(list(tag_with_parser(parser, sentences)))
    with suppress(OSError, InputError):
        path.parent.mkdir(parents=True, exist_ok=True)
        with replacing(path) as out:
            np.savez(out, weights=tagger.weights)
    return tagger
