"""The plain phrase-based system that both reranking papers start from, and its held-out lists."""

from collections.abc import Sequence
from typing import NamedTuple

from recipes.bench import Bench
from rerank.decoder import Decoder, Tuning
from rerank.features import Resources
from rerank.metrics import M2
from rerank.nbest import NBest
from rerank.system import (
    DecoderSettings,
    TrainingData,
    TrainingLists,
    choose_features,
    decode_training_lists,
)
from rerank.text import AnnotatedSentence

PLAIN = "plain,character-distance"


class PlainSystem(NamedTuple):
    decoder: Decoder
    training_lists: TrainingLists

    def lists(self, gold: Sequence[AnnotatedSentence], jobs: int) -> list[NBest]:
        return list(self.decoder.nbest((sentence.source for sentence in gold), jobs=jobs))


def train_plain(
    bench: Bench,
    data: TrainingData,
    dev: str,
    held_out: int,
    resources: Resources,
    features: str = PLAIN,
    beta: float = 0.5,
) -> PlainSystem:
    tuning = Tuning(metric=M2(beta=beta))
    settings = DecoderSettings(
        features=choose_features(features), most_held_out=held_out, tuning=tuning
    )
    gold = bench.data.corpus(dev)
    tuned = data.tuned(gold, settings, hold_out=True)
    training_lists = decode_training_lists(
        data, settings, tuned.decoder, tuned.held_out, gold, resources, jobs=bench.jobs
    )
    return PlainSystem(tuned.decoder, training_lists)
