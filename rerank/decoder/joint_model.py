"""The neural joint model (Devlin et al. 2014; Grundkiewicz 2017, section 5.2.2).

Most words are copies, so it predicts what is done, not what is written: keep, delete, or insert or
substitute one of the commonest words. That spares it from learning to copy each word.
"""

import math
import threading
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from rerank import _native
from rerank.errors import needs_extra

if TYPE_CHECKING:
    import torch

LAYERS = ("embeddings", "hidden", "hidden_bias", "output", "output_bias")
_HISTORY, _WINDOW = 4, 9
_MOST_WORDS, _MOST_EDITS, _LEAST_COUNT = 16_000, 500, 3
_DIMENSIONS, _UNITS = 32, 128
_EPOCHS, _BATCH, _RATE, _LEAST_UPDATES = 2, 512, 0.005, 100
_SELF_NORMALISATION = 0.1

_training_lock = threading.Lock()


class JointModel:
    """A feed-forward 5-gram model with a source window of 9 words. Using it needs no PyTorch."""

    def __init__(
        self, words: Sequence[str], edits: Sequence[str], layers: Mapping[str, NDArray[np.float32]]
    ) -> None:
        self.words, self.edits, self.layers = words, edits, layers
        symbols = _native.JointSymbols(words, edits)
        self._native = _native.JointModel(symbols, [layers[name].ravel() for name in LAYERS])


def check_trainable() -> None:
    with needs_extra("neural"):
        import torch  # noqa: F401


def train_joint_model(pairs: Sequence[tuple[str, str]]) -> JointModel:
    """Train on sources and their corrections. It takes a minute for a million words."""
    check_trainable()
    import torch

    tokens = (token for pair in pairs for token in " ".join(pair).split())
    words = _commonest(tokens, _MOST_WORDS, 2 * _LEAST_COUNT)  # A copy counts on both sides.
    all_edits = (edit for pair in pairs for edit in _native.joint_edits(*pair))
    edits = _commonest(all_edits, _MOST_EDITS, _LEAST_COUNT)
    symbols = _native.JointSymbols(words, edits)
    rows = symbols.examples(pairs)
    # With one thread, sums are in one order on any machine. That setting is the whole process's.
    with _training_lock:
        threads = torch.get_num_threads()
        torch.set_num_threads(1)
        try:
            layers = _fit(rows, symbols.words, symbols.outputs)
        finally:
            torch.set_num_threads(threads)
    arrays = {name: layer.detach().numpy() for name, layer in zip(LAYERS, layers, strict=True)}
    return JointModel(words, edits, arrays)


def _commonest(items: Iterable[str], limit: int, min_count: int) -> list[str]:
    return [item for item, n in Counter(items).most_common(limit) if n >= min_count]


def _fit(rows: NDArray[np.uint16], words: int, outputs: int) -> list["torch.Tensor"]:
    import torch
    from torch.nn.functional import embedding

    random = np.random.default_rng(0)
    inputs = (_HISTORY + _WINDOW) * _DIMENSIONS
    counts = np.bincount(rows[:, -1], minlength=outputs) + 1
    initial = [
        random.normal(0, 0.05, (2 * words, _DIMENSIONS)),
        random.normal(0, inputs**-0.5, (inputs, _UNITS)),
        np.zeros(_UNITS),
        random.normal(0, 0.01, (outputs, _UNITS)),
        np.log(counts / counts.sum()),
    ]
    layers = [torch.tensor(values, dtype=torch.float32, requires_grad=True) for values in initial]
    embeddings, hidden, hidden_bias, output, output_bias = layers
    optimizer = torch.optim.Adam(layers, _RATE, fused=True)
    sides = np.repeat([0, words], [_HISTORY, _WINDOW])
    per_epoch = math.ceil(len(rows) / _BATCH)
    epochs = max(_EPOCHS, _LEAST_UPDATES // per_epoch)
    orders = (random.permutation(len(rows)) for _ in range(epochs))
    batches = (batch for order in orders for batch in np.array_split(order, per_epoch))
    for step, batch in enumerate(batches):
        optimizer.param_groups[0]["lr"] = _RATE * (1 - step / (epochs * per_epoch))
        context, targets = rows[batch, :-1] + sides, rows[batch, -1:].astype(np.int64)
        units = embedding(torch.from_numpy(context), embeddings).flatten(1) @ hidden + hidden_bias
        scores = units.relu() @ output.T + output_bias
        log_sums = scores.logsumexp(1, keepdim=True)
        losses = log_sums - scores.gather(1, torch.from_numpy(targets))
        optimizer.zero_grad()
        (losses + _SELF_NORMALISATION * log_sums**2).mean().backward()
        optimizer.step()
    return layers
