"""Cross-validation folds: n-best lists, with models trained without that fold."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from rerank.combine import GoldLists, TrainedClassifier
from rerank.combine.training.gold_lists import shared_features
from rerank.corpus import split_folds
from rerank.decoder import Decoder
from rerank.decoder.tuning.runs import HeldOutWeights
from rerank.decoder.weights import Weights
from rerank.errors import InputError, log
from rerank.features import Resources
from rerank.nbest import NBest
from rerank.progress import track
from rerank.system.decoder_settings import DecoderSettings
from rerank.system.training_data import TrainingData
from rerank.text import AnnotatedSentence

_K = 10
_FOLDS = 4


class TrainingLists(NamedTuple):
    """The lists to learn from. With no `dev`, each fold is scored by a model of the others."""

    folds: Sequence[GoldLists]
    dev: GoldLists | None
    resources: Resources
    """The resources for new text."""

    @property
    def validation(self) -> GoldLists:
        lists = [nbest for fold in self.folds for nbest in fold.lists]
        gold = [sentence for fold in self.folds for sentence in fold.gold]
        return self.dev or GoldLists(lists, gold)

    def with_resources(self, **changes: Any) -> "TrainingLists":
        folds = [fold.with_resources(**changes) for fold in self.folds]
        dev = self.dev and self.dev.with_resources(**changes)
        return TrainingLists(folds, dev, replace(self.resources, **changes))

    def with_edit_scores(self, trained: TrainedClassifier) -> "TrainingLists":
        """Add, for a ranker, the scores of an edit classifier that was trained on these lists."""
        sets = [*self.folds, *([self.dev] if self.dev else [])]
        scored = [
            part.with_resources(edit_scores=scores)
            for part, scores in zip(sets, trained.held_out, strict=True)
        ]
        first_stage = replace(trained.classifier.first_stage(), resources=self.resources)
        resources = replace(self.resources, edit_scores=first_stage)
        return TrainingLists(scored[: len(self.folds)], scored[-1] if self.dev else None, resources)


def decode_training_lists(
    data: TrainingData,
    settings: DecoderSettings,
    decoder: Decoder,
    held_out: HeldOutWeights,
    dev: Sequence[AnnotatedSentence],
    resources: Resources,
    *,
    jobs: int | None = None,
) -> TrainingLists:
    """Decode 10-best lists of each fold and `dev`, with decoders trained and tuned without it."""
    settings = replace(settings, folds=settings.folds or _FOLDS)
    _, folds = data.decoders(settings)
    lexicons = data.fold_lexicons(settings.folds)
    resources = replace(resources, list_features=list(decoder.weights))
    fold_lists = []
    for number, (untuned, gold) in enumerate(track(folds, "decoding folds")):
        log.info("decoding held-out fold %d of %d", number + 1, len(folds))
        weights = held_out.folds[number] if held_out.folds else Weights.of(decoder)
        sources = (sentence.source for sentence in gold)
        lists = list(weights.applied_to(untuned).nbest(sources, _K, jobs=jobs))
        for_fold = replace(resources, language_models=untuned.word_models, lexicon=lexicons[number])
        fold_lists.append(GoldLists(lists, gold, for_fold))
    resources = replace(resources, language_models=decoder.word_models, lexicon=data.lexicon())
    dev_lists = GoldLists(held_out.dev_lists(decoder, dev, _K, jobs), dev, resources)
    return TrainingLists(fold_lists, dev_lists, resources)


def split_training_lists(
    lists: Sequence[NBest],
    gold: Sequence[AnnotatedSentence],
    resources: Resources,
    *,
    lexicon: bool,
    jobs: int | None,
) -> TrainingLists:
    """Split any system's lists into folds. With `lexicon`, each gets one from the others' gold."""
    resources = replace(resources, list_features=shared_features(lists))
    data = TrainingData(gold, jobs=jobs) if lexicon else None

    def without(fold: Sequence[int]) -> Resources:
        return replace(resources, lexicon=data.lexicon(fold) if data else None)

    folds = [
        GoldLists([lists[i] for i in fold], [gold[i] for i in fold], without(fold))
        for fold in split_folds(gold, _FOLDS)
    ]
    return TrainingLists(folds, None, without([]))


def check_pairing(lists: Sequence[NBest], gold: Sequence[AnnotatedSentence]) -> None:
    if len(lists) != len(gold):
        raise InputError(f"there are {len(lists):,} lists for {len(gold):,} gold sentences")
    if len(lists) < _FOLDS:
        raise InputError(f"learning needs at least {_FOLDS} lists, and far more to be of use")
    for number, (nbest, sentence) in enumerate(zip(lists, gold, strict=True), 1):
        if nbest.source != sentence.source:
            raise InputError(f"sentence {number} has one source in the lists, another in the gold")
