"""The verifier in PyTorch, for training: the encoder, low-rank changes to it, and its heads.

The encoder's own weights stay fixed (LoRA; Hu et al. 2022). A step then takes a quarter less time
and learns as much, and a checkpoint is small. There is no dropout: few examples are seen twice.
"""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import torch
from numpy.typing import NDArray
from torch.nn import functional

from rerank.neural.verifier.encoder import LINEAR, Affine, Array, Encoder, Layer
from rerank.neural.verifier.encoding import KINDS, Inputs

_RANK, _HIDDEN = 32, 256
_FIXED = 1 / 4
"""The share of the layers, from the bottom, that do not learn."""


class Head(NamedTuple):
    """What comes after the encoder."""

    scaled: Affine
    """Evens out the encoder's dimensions, of which a few are far larger than the rest."""
    hidden: Array
    """It reads the means of an edit's new and old tokens, and their product."""
    by_kind: Array
    output: Affine
    detect: Affine
    tag: Affine


class Network:
    def __init__(self, encoder: Encoder, seed: int, device: str, tags: Sequence[int]) -> None:
        """`tags` has the count of each."""
        self.encoder, self._device = encoder, device
        self._tokens, self._positions = self.tensor(encoder.tokens), self.tensor(encoder.positions)
        self._embedded = [*map(self.tensor, encoder.embedded)]
        self._layers = [
            {name: [*map(self.tensor, affine)] for name, affine in layer._asdict().items()}
            for layer in encoder.layers
        ]
        self.learnt = {
            name: self.tensor(values.astype(np.float32)).requires_grad_()
            for name, values in _start(encoder, tags, np.random.default_rng(seed)).items()
        }
        self._scale, self._shift = torch.ones(1, device=device), torch.zeros(1, device=device)

    def tensor(self, values: NDArray[Any]) -> torch.Tensor:
        return torch.from_numpy(values).to(self._device)

    def standardize(self, sample: Inputs) -> None:
        """Before training."""
        with torch.no_grad():
            states = self._encode(sample)
        self._scale = 1 / (states.std(0) + 1e-3)
        self._shift = -states.mean(0) * self._scale

    def __call__(
        self, inputs: Inputs, seen: dict[tuple[int, str], torch.Tensor] | None = None
    ) -> tuple[torch.Tensor, torch.Tensor, torch.Tensor]:
        """The log odds of each edit, and of each token's two kinds of error, and its tags' logits.

        `seen` is given the input of each linear layer.
        """
        own, states = self.learnt, self._encode(inputs, seen) * self._scale + self._shift
        new, old = self.tensor(inputs.new) @ states, self.tensor(inputs.old) @ states
        hidden = torch.cat([new, old, new * old], 1) @ own["hidden"]
        hidden = functional.gelu(hidden + own["by_kind"][self.tensor(inputs.kinds)])
        odds = (hidden @ own["output"] + own["output_bias"])[:, 0]
        errors, tags = (states @ own[name] + own[f"{name}_bias"] for name in ("detect", "tag"))
        return odds, errors, tags

    def _encode(
        self, inputs: Inputs, seen: dict[tuple[int, str], torch.Tensor] | None = None
    ) -> torch.Tensor:
        def linear(x: torch.Tensor, number: int, name: str) -> torch.Tensor:
            if seen is not None:
                seen[number, name] = x
            weight, bias = self._layers[number][name]
            y = torch.addmm(bias, x, weight)
            if (down := self.learnt.get(f"{number}.{name}.down")) is None:
                return y
            return y.addmm_(x @ down, self.learnt[f"{number}.{name}.up"])

        def normal(x: torch.Tensor, affine: list[torch.Tensor]) -> torch.Tensor:
            return functional.layer_norm(x, x.shape[1:], affine[0], affine[1], self.encoder.epsilon)

        tokens, positions = self.tensor(inputs.tokens), self.tensor(inputs.positions)
        mask = self.tensor(inputs.mask)
        x = normal(
            (self._tokens[tokens] + self._positions[positions]).flatten(0, 1), self._embedded
        )
        for at, layer in enumerate(self._layers):
            three = linear(x, at, "attend").view(*tokens.shape, 3, self.encoder.heads, -1)
            query, key, value = three.permute(2, 0, 3, 1, 4)
            mixed = functional.scaled_dot_product_attention(query, key, value, mask)
            x = normal(
                x + linear(mixed.transpose(1, 2).reshape(x.shape), at, "merge"), layer["merged"]
            )
            wide = functional.gelu(linear(x, at, "widen"))
            x = normal(x + linear(wide, at, "narrow"), layer["narrowed"])
        return x

    def values(self) -> dict[str, Array]:
        return {name: own.detach().cpu().numpy().copy() for name, own in self.learnt.items()}

    def restore(self, values: Mapping[str, Array]) -> None:
        with torch.no_grad():
            for name, own in self.learnt.items():
                own.copy_(self.tensor(values[name]))

    def merged(self) -> tuple[Encoder, Head]:
        """With the changes added into the encoder's weights."""
        own = self.values()

        def changed(number: int, layer: Layer) -> Layer:
            parts = layer._asdict()
            for name in LINEAR if f"{number}.attend.down" in own else ():
                change = own[f"{number}.{name}.down"] @ own[f"{number}.{name}.up"]
                parts[name] = parts[name]._replace(weight=parts[name].weight + change)
            return Layer(**parts)

        layers = [changed(*pair) for pair in enumerate(self.encoder.layers)]
        scaled = Affine(self._scale.cpu().numpy(), self._shift.cpu().numpy())
        last = (Affine(own[name], own[f"{name}_bias"]) for name in ("output", "detect", "tag"))
        head = Head(scaled, own["hidden"], own["by_kind"], *last)
        return self.encoder._replace(layers=layers), head


def fixed_layers(encoder: Encoder) -> int:
    return int(len(encoder.layers) * _FIXED)


def _start(
    encoder: Encoder, tags: Sequence[int], random: np.random.Generator
) -> dict[str, NDArray[Any]]:
    def drawn(inputs: int, outputs: int, size: float) -> NDArray[Any]:
        return random.normal(0, size / inputs**0.5, (inputs, outputs))

    width = encoder.tokens.shape[1]
    start = {
        "hidden": drawn(3 * width, _HIDDEN, 0.6),
        "by_kind": np.zeros((len(KINDS), _HIDDEN)),
        "output": drawn(_HIDDEN, 1, 0.6),
        "output_bias": np.full(1, -2.0),
        "detect": drawn(width, 2, 0.06),
        "detect_bias": np.full(2, -2.5),
        "tag": np.zeros((width, len(tags))),
        "tag_bias": np.log(tags),
    }
    for number in range(fixed_layers(encoder), len(encoder.layers)):
        for name in LINEAR:
            inputs, outputs = getattr(encoder.layers[number], name).weight.shape
            start[f"{number}.{name}.down"] = drawn(inputs, _RANK, 1)
            start[f"{number}.{name}.up"] = np.zeros((_RANK, outputs))
    return start
