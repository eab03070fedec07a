"""The trained verifier as an ONNX graph, in 32-bit floats or 8-bit integers.

Quantising by one scale for a whole batch, as runtimes do by default, fails twice. A few of an
encoder's dimensions are so large that the rest round to nothing, and a score comes to depend on its
batch. So each dimension has a fixed range, measured on a sample, which is folded into the weights.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from onnx import TensorProto, helper, numpy_helper

from rerank.neural.verifier.encoder import Affine, Array, Encoder
from rerank.neural.verifier.network import Head

_RUNTIME = "com.microsoft"
_LARGEST = 63
"""Of a weight. Without VNNI, x86 adds pairs of products in 16 bits, which 127 would overflow."""
_HEADROOM = 1.2
_BLOCK = 128


class Seen(NamedTuple):
    """A linear layer's inputs on a sample, by dimension."""

    least: Array
    most: Array
    mean: Array
    covariance: Array


def build_graph(encoder: Encoder, head: Head, seen: Mapping[tuple[int, str], Seen]) -> bytes:
    """From the fields of `Inputs` to the network's three outputs. What was `seen` is quantised."""
    add = _Nodes()

    def linear(x: str, number: int, name: str) -> str:
        affine = getattr(encoder.layers[number], name)
        if (number, name) not in seen:
            return add("Add", add("MatMul", x, affine.weight), affine.bias)
        own = _quantized(affine, seen[number, name])
        rounded = add(
            "QuantizeLinear", add("Add", add("Mul", x, own.gain), own.offset), _ONE, _ZERO
        )
        return add(
            "MatMulIntegerToFloat",
            *(rounded, own.weight, _ONE, own.scale, "", "", own.bias),
            domain=_RUNTIME,
        )

    def normal(x: str, y: str, affine: Affine) -> str:
        return add(
            "SkipLayerNormalization", x, y, *affine, domain=_RUNTIME, epsilon=encoder.epsilon
        )

    x = normal(
        _embedded(add, encoder.tokens),
        add("Gather", encoder.positions, "positions"),
        encoder.embedded,
    )
    for at, layer in enumerate(encoder.layers):
        three = add.several(3, "Split", linear(x, at, "attend"), axis=2)
        mixed = add(
            "MultiHeadAttention", *three, "", "", "mask", domain=_RUNTIME, num_heads=encoder.heads
        )
        x = normal(linear(mixed, at, "merge"), x, layer.merged)
        wide = add("Gelu", linear(x, at, "widen"), domain=_RUNTIME)
        x = normal(linear(wide, at, "narrow"), x, layer.narrowed)
    x = add("Add", add("Mul", add("Flatten", x, axis=2), head.scaled.weight), head.scaled.bias)
    new, old = (add("MatMul", side, x) for side in ("new", "old"))
    hidden = add("MatMul", add("Concat", new, old, add("Mul", new, old), axis=1), head.hidden)
    hidden = add("Gelu", add("Add", hidden, add("Gather", head.by_kind, "kinds")), domain=_RUNTIME)
    odds = add("Add", add("MatMul", hidden, head.output.weight), head.output.bias)
    return add.model(odds, add("Gemm", x, *head.detect), add("Gemm", x, *head.tag))


_ONE, _ZERO = np.ones((), np.float32), np.zeros((), np.uint8)


class _Quantized(NamedTuple):
    gain: Array
    offset: Array
    """An input times its gain, plus this, is from 0 to 255."""
    weight: Any
    scale: Array
    bias: Array


def _quantized(affine: Affine, seen: Seen) -> _Quantized:
    spans = (seen.most - seen.least) * _HEADROOM
    spans = np.maximum(
        spans, np.median(spans) + 1e-6
    )  # A dimension that was quiet may not stay so.
    gain = 255 / spans
    offset = np.round((0.1 * (spans - seen.most + seen.least) - seen.least) * gain)
    weight = affine.weight / gain[:, None]
    scale = np.abs(weight).max(axis=0).clip(1e-12) / _LARGEST
    rounded = _rounded(weight / scale, seen.covariance * gain * gain[:, None])
    bias = affine.bias + seen.mean @ affine.weight - (seen.mean * gain + offset) @ rounded * scale
    return _Quantized(gain, offset, rounded.astype(np.int8), scale, bias.astype(np.float32))


def _rounded(weight: Array, covariance: Array) -> Array:
    """Row by row, letting the later rows make up for each error (GPTQ; Frantar et al. 2023)."""
    order = np.argsort(-covariance.diagonal(), kind="stable")[::-1]
    damped = covariance[np.ix_(order, order)].astype(np.float64)
    damped += np.eye(len(order)) * (0.01 * damped.diagonal().mean() + 1e-9)
    factor = np.linalg.cholesky(damped)
    shares = (factor / factor.diagonal()).T[::-1, ::-1].astype(np.float32, order="C")
    wanted = weight[order[::-1]]
    errors = np.zeros_like(wanted)
    for first in range(0, len(wanted), _BLOCK):
        block = slice(first, first + _BLOCK)
        aims = wanted[block] + shares[block, :first] @ errors[:first]
        for at, aim in enumerate(aims, first):
            aim += shares[at, first:at] @ errors[first:at]
            errors[at] = wanted[at] - aim.round().clip(-_LARGEST, _LARGEST)
    rounded: Array = (wanted - errors).round()[np.argsort(order[::-1])]
    return rounded


def _embedded(add: "_Nodes", table: Array) -> str:
    """The table is most of a multilingual encoder, so it always has 8 bits a number."""
    scales = np.abs(table).max(axis=1, keepdims=True).clip(1e-12) / 127
    rows = add("Gather", (table / scales).round().astype(np.int8), "tokens")
    return add("Mul", add("Cast", rows, to=TensorProto.FLOAT), add("Gather", scales, "tokens"))


class _Nodes:
    """Each call adds an operator, on names or on arrays, and gives the name of its result."""

    def __init__(self) -> None:
        self._nodes: list[Any] = []
        self._arrays: list[Any] = []

    def __call__(self, operator: str, *inputs: Any, **attributes: Any) -> str:
        return self.several(1, operator, *inputs, **attributes)[0]

    def several(self, count: int, operator: str, *inputs: Any, **attributes: Any) -> list[str]:
        names = [f"{operator}-{len(self._nodes)}-{at}" for at in range(count)]
        self._nodes.append(helper.make_node(operator, map(self._name, inputs), names, **attributes))
        return names

    def _name(self, value: Any) -> str:
        if isinstance(value, str):
            return value
        self._arrays.append(numpy_helper.from_array(value, name := f"array-{len(self._arrays)}"))
        return name

    def model(self, odds: str, errors: str, tags: str) -> bytes:
        whole, real, value = TensorProto.INT64, TensorProto.FLOAT, helper.make_tensor_value_info
        inputs = [
            value("tokens", whole, ["rows", "width"]),
            value("positions", whole, ["rows", "width"]),
            value("mask", real, ["rows", 1, "width", "width"]),
            value("new", real, ["edits", "tokens"]),
            value("old", real, ["edits", "tokens"]),
            value("kinds", whole, ["edits"]),
        ]
        outputs = [
            value(odds, real, ["edits", 1]),
            value(errors, real, ["tokens", 2]),
            value(tags, real, ["tokens", "tags"]),
        ]
        graph = helper.make_graph(self._nodes, "verifier", inputs, outputs, self._arrays)
        versions = [helper.make_opsetid("", 17), helper.make_opsetid(_RUNTIME, 1)]
        return bytes(
            helper.make_model(graph, opset_imports=versions, ir_version=8).SerializeToString()
        )
