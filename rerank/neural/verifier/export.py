"""From a trained network to a verifier: quantised where that does no harm, and calibrated."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import torch

from rerank.errors import log
from rerank.learners.calibration import fit_sigmoid
from rerank.neural.verifier.encoding import Encoding, as_inputs
from rerank.neural.verifier.examples import Example, Labelled, by_length
from rerank.neural.verifier.graph import Seen, build_graph
from rerank.neural.verifier.inference import Calibration, Graph, Verifier
from rerank.neural.verifier.network import Network
from rerank.neural.verifier.tags import Tags

_SAMPLE = 250
"""Rows on which the layers' inputs are measured."""
_HARMLESS = 0.15
"""What quantising may move the log odds by, as a share of their spread."""


def export(
    network: Network,
    encoding: Encoding,
    tags: Tags,
    name: str,
    rows: Sequence[Labelled],
    dev: Sequence[Example],
    jobs: int | None,
) -> Verifier:
    def made(seen: dict[tuple[int, str], Seen]) -> Verifier:
        graph = Graph(build_graph(*network.merged(), seen))
        return Verifier(
            graph=graph, encoding=encoding, encoder=name, quantized=bool(seen), jobs=jobs, tags=tags
        )

    cases = [example[:2] for example in dev]
    verifier = made(measure(network, rows[:: len(rows) // _SAMPLE + 1]))
    odds, exact = verifier.log_odds(cases), made({}).log_odds(cases[:_SAMPLE])
    moved = float(np.sqrt(np.mean((odds[: len(exact)] - exact) ** 2)))
    log.info("verifier: 8-bit weights move the log odds by %.3f", moved)
    if moved > _HARMLESS * exact.std():
        log.info("that is too much, so it keeps 32-bit weights, at half the speed")
        odds = (verifier := made({})).log_odds(cases)
    right = np.array([each for example in dev for each in example.right])
    share = (right.sum() + 1) / (len(right) + 2)
    return replace(verifier, calibration=Calibration(*fit_sigmoid(odds, right), float(share)))


def measure(network: Network, rows: Sequence[Labelled]) -> dict[tuple[int, str], Seen]:
    totals: dict[tuple[int, str], list[torch.Tensor]] = {}
    count = 0
    for batch in by_length(rows):
        inputs, seen = as_inputs([row for row, _ in batch]), dict[tuple[int, str], torch.Tensor]()
        with torch.no_grad():
            network(inputs, seen)
        count += inputs.tokens.size
        for key, x in seen.items():
            if key not in totals:
                totals[key] = [x[0], x[0], x.new_zeros(x.shape[1]), x.new_zeros(2 * x.shape[1:])]
            least, most, total, squares = totals[key]
            totals[key][:3] = least.minimum(x.amin(0)), most.maximum(x.amax(0)), total + x.sum(0)
            squares.addmm_(x.T, x)
    found = {}
    for key, (least, most, total, squares) in totals.items():
        covariance = squares.div_(count).addr_(total / count, -total / count)
        found[key] = Seen(*(x.cpu().numpy() for x in (least, most, total / count, covariance)))
    return found
