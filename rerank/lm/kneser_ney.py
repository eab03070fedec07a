"""Interpolated modified Kneser-Ney estimation (Chen and Goodman 1998)."""

import tempfile
from collections import deque
from collections.abc import Iterable, Sequence

from rerank import _native
from rerank.batching import batched
from rerank.errors import InputError, log
from rerank.executor import overlapped
from rerank.lm.ngram import LanguageModel
from rerank.progress import track

_COUNTING_BYTES = 2**28


def train_language_model(
    sentences: Iterable[str],
    *,
    order: int = 5,
    prune: Sequence[int] = (),
    memory: int | None = None,
) -> LanguageModel:
    """Estimate a model from tokenised sentences, skipping empty ones.

    `prune` has a threshold for each order, the last standing for all higher ones: (0, 0, 1) drops
    what was seen once, from trigrams up. An order with too little text to estimate its discounts
    uses 0.5, 1 and 1.5. Memory is 4 bytes a token, and about 50 for each n-gram kept. With
    `memory`, in bytes, those go to temporary files, and the counting stays within it.
    """
    if not 1 <= order <= _native.MAX_ORDER:
        raise InputError(f"the order must be from 1 to {_native.MAX_ORDER}, not {order}")
    thresholds = list(prune) or [0]
    if thresholds[0] != 0 or thresholds != sorted(thresholds) or thresholds[-1] >= 2**32:
        raise InputError("pruning thresholds must start at 0 and never fall, as in 0,0,1")
    return estimate(encode(sentences, spill=memory is not None), order, thresholds, memory)


def encode(
    sentences: Iterable[str], *, spill: bool = False, jobs: int | None = 1
) -> _native.EncodedText:
    """Put the sentences that are not empty in the compact form that models are learnt from."""
    encoded = _native.EncodedText(tempfile.gettempdir()) if spill else _native.EncodedText()
    texts = (text for text in track(sentences, "reading text") if text and not text.isspace())
    deque(overlapped(encoded.add, batched(texts, 10_000), jobs), maxlen=0)
    return encoded


def estimate(
    text: _native.EncodedText, order: int, prune: Sequence[int], memory: int | None = None
) -> LanguageModel:
    """Estimate a model. Half of `memory` is for counting, the rest for vocabulary and Python."""
    counting = _COUNTING_BYTES if memory is None else max(memory // 2, 1)
    image, fallback_orders = text.estimate([*prune, *[prune[-1]] * order][:order], counting)
    if fallback_orders:
        log.debug("too little text to estimate the discounts of orders %s", fallback_orders)
    return LanguageModel(image)
