"""The selection of text like a sample, by cross-entropy difference (Moore and Lewis 2010)."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from random import Random

import numpy as np
from numpy.typing import NDArray

from rerank.batching import batched
from rerank.errors import InputError
from rerank.lm import LanguageModel, train_language_model
from rerank.progress import track

_ORDER = 4
_OTHER = "<other>"


def cross_entropy_differences(sample: Sequence[str], pool: Iterable[str]) -> NDArray[np.float64]:
    """Return each pool sentence's bits per word under the sample's model, less the pool's.

    Lower is more like the sample. `pool` is read twice. Both models know only the words that the
    sample has twice, and learn from as many sentences. Each half of the pool is scored by a model
    of the other, since a model favours what it has seen.
    """
    counts = Counter(word for sentence in sample for word in sentence.split())
    known = {word for word, count in counts.items() if count > 1}
    if not known:
        raise InputError("the sample is too small to compare text with")

    def masked(sentences: Iterable[str]) -> list[str]:
        return [" ".join([w if w in known else _OTHER for w in s.split()]) for s in sentences]

    def learn(sentences: Sequence[str]) -> LanguageModel:
        return train_language_model(masked(sentences), order=_ORDER)

    halves = _draw_halves(pool, len(sample))
    if not any(halves):
        raise InputError("there is no text to select from")
    sample_model = learn(sample)
    pool_models = [learn(halves[1 - half] or halves[half]) for half in (0, 1)]

    def differences() -> Iterator[NDArray[np.float64]]:
        for batch in batched(track(pool, "scoring"), 10_000):
            texts = masked(batch)
            general = np.empty(len(texts))
            for half, model in enumerate(pool_models):
                general[half::2] = model.score(texts[half::2])
            words = np.array([text.count(" ") + 1 + bool(text) for text in texts])
            yield (general - sample_model.score(texts)) / (words * math.log(2))

    return np.concatenate(list(differences()))


def _draw_halves(pool: Iterable[str], size: int) -> tuple[list[str], list[str]]:
    """Draw up to `size` of the even lines and of the odd ones, by reservoir sampling."""
    halves: tuple[list[str], list[str]] = ([], [])
    random = Random(0)
    for number, sentence in enumerate(track(pool, "sampling")):
        drawn = halves[number % 2]
        if sentence and len(drawn) < size:
            drawn.append(sentence)
        elif sentence:
            slot = random.randrange(number // 2 + 1)
            if slot < size:
                drawn[slot] = sentence
    return halves
