"""The fine-tuning of the verifier's network."""

import time
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any, Protocol

import numpy as np
import torch
from torch.nn.functional import binary_cross_entropy_with_logits as cross_entropy

from rerank.batching import batched
from rerank.errors import OptionError, RerankError, log
from rerank.executor import count_jobs
from rerank.neural.verifier.encoder import LINEAR, Encoder
from rerank.neural.verifier.encoding import as_inputs
from rerank.neural.verifier.examples import Labelled, Shard, as_shard, by_length, shuffled
from rerank.neural.verifier.network import Network, fixed_layers
from rerank.neural.verifier.tags import Tags
from rerank.progress import track

_MAX_FLOPS, _MAX_EPOCHS = 3.3e14, 3
"""Unlike a limit of time, a limit on operations gives every machine the same model."""
_SHARDS = 2
_RATE, _WARM_UP = 7e-4, 0.03
_TAG_LOSS_WEIGHT = 0.5
_EVALUATE_AT = (0.25, 0.5, 0.75, 1)
"""The shares of the training after which the dev set is scored."""
_SECONDS_PER_SAVE = 120
_STANDARDIZING_ROWS = 40


class Checkpoints(Protocol):
    def load(self) -> Mapping[str, Any] | None:
        """Return the arrays that a stopped run of the same training saved."""

    def save(self, arrays: Mapping[str, Any]) -> None: ...


def choose_device(name: str | None) -> str:
    if name is None:
        return str(torch.accelerator.current_accelerator(check_available=True) or "cpu")
    try:
        torch.ones(1, device=name).cpu()
    except Exception:  # Which one depends on the device, and on how PyTorch was built.
        raise OptionError(f"`device` {name} is not one that PyTorch can use here") from None
    return name


def default_epochs(encoder: Encoder, rows: Sequence[Labelled]) -> float:
    weights = sum(getattr(encoder.layers[0], name).weight.size for name in LINEAR)
    passes = 2 * len(encoder.layers) - fixed_layers(encoder)
    tokens = sum(len(row.tokens) for row, _ in rows)
    return min(_MAX_FLOPS / (2 * weights * passes * tokens), _MAX_EPOCHS)


def fine_tune(
    network: Network,
    tags: Tags,
    rows: Sequence[Labelled],
    dev: Sequence[Labelled],
    epochs: float,
    checkpoints: Checkpoints,
    seed: int,
    jobs: int | None,
) -> None:
    """Train the network, and leave it as it was when its loss on `dev` was least."""
    steps = _plan_steps(rows, epochs, seed)
    evaluations = {max(round(share * len(steps)), 1) for share in _EVALUATE_AT}
    with _threads(jobs) as pool:
        sample = as_inputs([row for row, _ in rows[:: len(rows) // _STANDARDIZING_ROWS + 1]])
        pool.submit(network.standardize, sample).result()
        state = _State(network)
        if arrays := checkpoints.load():
            state.restore(arrays)
            log.info("resuming the verifier at step %d of %d", state.done, len(steps))
        saved, started, first = time.monotonic(), time.monotonic(), state.done
        for shards in track(steps[first:], "training the verifier"):
            warm_up = (state.done + 1) / (_WARM_UP * len(steps))
            rate = _RATE * min(warm_up, 1 - state.done / len(steps))
            gradients = pool.map(lambda shard: _gradients(network, as_shard(shard, tags)), shards)
            pool.submit(state.step, list(gradients), rate).result()
            if state.done in evaluations:
                batches = by_length(dev)
                losses = pool.map(lambda batch: _loss(network, as_shard(batch, tags)), batches)
                state.judge(sum(losses) / sum(len(row.edits) for row, _ in dev))
            if state.done in evaluations or time.monotonic() - saved >= _SECONDS_PER_SAVE:
                checkpoints.save(state.arrays())
                saved = time.monotonic()
                left = (saved - started) / (state.done - first) * (len(steps) - state.done)
                log.info(
                    "verifier: step %d of %d, %.0f minutes left", state.done, len(steps), left / 60
                )
    if not state.best:
        raise RerankError("the verifier's training diverged; try another --seed or --encoder")
    network.restore(state.best)


def _plan_steps(rows: Sequence[Labelled], epochs: float, seed: int) -> list[list[list[Labelled]]]:
    shards, left, order = list[list[Labelled]](), epochs * len(rows), shuffled(rows, seed)
    while left > 0:
        shards.append(next(order))
        left -= len(shards[-1])
    return list(batched(shards, _SHARDS))


@contextmanager
def _threads(jobs: int | None) -> Iterator[ThreadPoolExecutor]:
    """Start a thread for each shard. Unlike PyTorch's threads, it does not wait at each product."""
    threads, before = count_jobs(jobs), torch.get_num_threads()

    def start() -> None:
        torch.set_num_threads(max(threads // _SHARDS, 1))
        torch.set_flush_denormal(True)

    try:
        with ThreadPoolExecutor(min(threads, _SHARDS), initializer=start) as pool:
            yield pool
    finally:
        torch.set_num_threads(before)


def _gradients(network: Network, shard: Shard) -> Sequence[torch.Tensor]:
    odds, errors, logits = network(shard.inputs)
    right, words, marked, sites, tags, possible = (network.tensor(np.asarray(x)) for x in shard[1:])
    loss = cross_entropy(odds, right, reduction="sum")
    loss += cross_entropy(errors[words], marked, reduction="sum")
    logs = logits[sites].masked_fill(~possible, -torch.inf).log_softmax(1)
    loss -= _TAG_LOSS_WEIGHT * logs.gather(1, tags[:, None]).sum()
    return list(torch.autograd.grad(loss / 100, list(network.learnt.values())))


def _loss(network: Network, shard: Shard) -> float:
    with torch.no_grad():
        odds, *_ = network(shard.inputs)
        return float(cross_entropy(odds, network.tensor(shard.right), reduction="sum"))


class _State:
    """All that changes in training."""

    def __init__(self, network: Network) -> None:
        self._network, self._learnt = network, network.learnt
        self._adam = torch.optim.Adam(self._learnt.values(), betas=(0.9, 0.98), fused=True)
        self.done, self.best_loss = 0, np.inf
        self.best: Mapping[str, Any] = {}

    def step(self, gradients: Sequence[Sequence[torch.Tensor]], rate: float) -> None:
        for weight, first, *others in zip(self._learnt.values(), *gradients, strict=True):
            weight.grad = sum(others, first).contiguous()
        torch.nn.utils.clip_grad_norm_(self._learnt.values(), 1.0)
        self._adam.param_groups[0]["lr"] = rate
        self._adam.step()
        self.done += 1

    def judge(self, loss: float) -> None:
        is_best = loss < self.best_loss
        log.info("verifier: a loss of %.4f on dev%s", loss, ", the best yet" if is_best else "")
        if is_best:
            self.best_loss, self.best = loss, self._network.values()

    def arrays(self) -> dict[str, Any]:
        arrays: dict[str, Any] = {"done": self.done, "least": self.best_loss}
        for name, values in self._network.values().items():
            adam = self._adam.state[self._learnt[name]]
            arrays |= {f"{key}:{name}": tensor.cpu().numpy() for key, tensor in adam.items()}
            arrays[f"now:{name}"] = values
        return arrays | {f"best:{name}": values for name, values in self.best.items()}

    def restore(self, arrays: Mapping[str, Any]) -> None:
        self.done, self.best_loss = int(arrays["done"]), float(arrays["least"])
        self._network.restore({name: arrays[f"now:{name}"] for name in self._learnt})
        if self.best_loss < np.inf:
            self.best = {name: arrays[f"best:{name}"] for name in self._learnt}
        for name, weight in self._learnt.items():
            keys = ("step", "exp_avg", "exp_avg_sq")
            state = {key: self._network.tensor(arrays[f"{key}:{name}"]) for key in keys}
            self._adam.state[weight] = state
