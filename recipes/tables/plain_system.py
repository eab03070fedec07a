"""The plain phrase-based system that both reranking papers start from, and its held-out lists."""

from collections.abc import Sequence
from typing import NamedTuple

from recipes.bench import Bench
from rerank.decoder import Decoder
from rerank.features import Resources
from rerank.nbest import NBest
from rerank.system import (
    DecoderSettings,
    Material,
    TrainingData,
    choose_features,
    decode_material,
)
from rerank.text import AnnotatedSentence


class PlainSystem(NamedTuple):
    decoder: Decoder
    material: Material

    def lists(self, gold: Sequence[AnnotatedSentence], jobs: int) -> list[NBest]:
        return list(self.decoder.nbest((sentence.source for sentence in gold), jobs=jobs))


def train_plain(
    bench: Bench, data: TrainingData, dev: str, held_out: int, resources: Resources
) -> PlainSystem:
    features = choose_features("plain,character-distance")
    settings = DecoderSettings(features=features, most_held_out=held_out)
    gold = bench.data.corpus(dev)
    tuned = data.tuned(gold, settings, blind_folds=True)
    material = decode_material(
        data, settings, tuned.decoder, tuned.blind, gold, resources, jobs=bench.jobs
    )
    return PlainSystem(tuned.decoder, material)
