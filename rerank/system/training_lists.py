"""The lists that rankers and edit classifiers learn from, each with resources blind to it."""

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
    """Lists to learn from. With no `dev`, the folds judge each other."""

    folds: Sequence[GoldLists]
    dev: GoldLists | None
    resources: Resources
    """Those for new text."""

    @property
    def judged(self) -> GoldLists:
        lists = [nbest for fold in self.folds for nbest in fold.lists]
        return self.dev or GoldLists(
            lists, [sentence for fold in self.folds for sentence in fold.gold]
        )

    def with_resources(self, **changes: Any) -> "TrainingLists":
        folds = [fold.with_resources(**changes) for fold in self.folds]
        dev = self.dev and self.dev.with_resources(**changes)
        return TrainingLists(folds, dev, replace(self.resources, **changes))

    def with_edit_scores(self, trained: TrainedClassifier) -> "TrainingLists":
        """For a ranker, from an edit classifier that was trained on this material."""
        sets = [*self.folds, *([self.dev] if self.dev else [])]
        scored = [
            part.with_resources(edit_scores=held)
            for part, held in zip(sets, trained.held_out, strict=True)
        ]
        resources = replace(
            self.resources,
            edit_scores=replace(trained.classifier.first_stage(), resources=self.resources),
        )
        return TrainingLists(scored[: len(self.folds)], scored[-1] if self.dev else None, resources)


def decode_training_lists(
    data: TrainingData,
    settings: DecoderSettings,
    decoder: Decoder,
    blind: HeldOutWeights,
    dev: Sequence[AnnotatedSentence],
    resources: Resources,
    *,
    jobs: int | None = None,
) -> TrainingLists:
    """The 10-best lists of each fold and of `dev`, by decoders trained and tuned without them."""
    settings = replace(settings, folds=settings.folds or _FOLDS)
    _, folds = data.decoders(settings)
    lexicons = data.fold_lexicons(settings.folds)
    resources = replace(resources, list_features=list(decoder.weights))
    made = []
    for number, (untuned, gold) in enumerate(track(folds, "decoding folds")):
        log.info("decoding held-out fold %d of %d", number + 1, len(folds))
        weights = blind.folds[number] if blind.folds else Weights.of(decoder)
        lists = weights.applied_to(untuned).nbest(
            (sentence.source for sentence in gold), _K, jobs=jobs
        )
        own = replace(resources, language_models=untuned.word_models, lexicon=lexicons[number])
        made.append(GoldLists(list(lists), gold, own))
    resources = replace(resources, language_models=decoder.word_models, lexicon=data.lexicon())
    return TrainingLists(
        made, GoldLists(blind.dev_lists(decoder, dev, _K, jobs), dev, resources), resources
    )


def split_training_lists(
    lists: Sequence[NBest],
    gold: Sequence[AnnotatedSentence],
    resources: Resources,
    *,
    lexicon: bool,
    jobs: int | None,
) -> TrainingLists:
    """Anyone's lists, in folds. With `lexicon`, each fold has that of the others' gold."""
    resources = replace(resources, list_features=shared_features(lists))
    data = TrainingData(gold, jobs=jobs) if lexicon else None

    def without(held: Sequence[int]) -> Resources:
        return replace(resources, lexicon=data.lexicon(held) if data else None)

    folds = [
        GoldLists([lists[at] for at in held], [gold[at] for at in held], without(held))
        for held in split_folds(gold, _FOLDS)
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
