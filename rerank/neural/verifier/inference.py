"""Judging edits with a trained verifier. This needs ONNX Runtime, and not PyTorch."""

import zlib
from collections import ChainMap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from threading import Lock
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from rerank.caching import batches_by_length
from rerank.errors import ModelError, needs_extra
from rerank.neural.verifier.encoding import Encoding, Row, as_inputs
from rerank.parallel import map_threads
from rerank.text import Edit

Case: TypeAlias = tuple[str, Sequence[Edit]]
"""A tokenised sentence, and edits of it."""

_A_BATCH = 400
"""Tokens. More would leave the processor's cache, and gain nothing."""
_STOCK_PHRASE = 40
"""A sentence of fewer characters may well be in any two corpora."""


class Calibration(NamedTuple):
    """From the edits of the dev set."""

    slope: float = 1.0
    intercept: float = 0.0
    share: float = 0.5
    """Of those edits, that were right."""


class Graph:
    """An ONNX model, opened on first use. Each call runs on one thread, and they may overlap."""

    def __init__(self, content: bytes | Path) -> None:
        self._content, self._session, self._lock = content, None, Lock()

    def to_bytes(self) -> bytes:
        return self._content if isinstance(self._content, bytes) else self._content.read_bytes()

    def __call__(self, rows: Sequence[Row]) -> list[float]:
        return list(self.open().run(None, as_inputs(rows)._asdict())[0][:, 0].tolist())

    def open(self) -> Any:
        with self._lock:
            self._session = self._session or self._new_session()
            return self._session

    def _new_session(self) -> Any:
        with needs_extra("neural"):
            import onnxruntime

        onnxruntime.disable_telemetry_events()
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads, options.log_severity_level = 1, 4
        options.enable_mem_pattern = False  # It would keep a plan for every shape of batch.
        return onnxruntime.InferenceSession(self._content, options, ["CPUExecutionProvider"])


@dataclass(frozen=True, eq=False, kw_only=True)
class Verifier:
    """Get one from `train_verifier` or a model. Threads may share it."""

    graph: Graph
    encoding: Encoding
    encoder: str
    """The folder that it came from, or the hub name with its commit."""
    quantized: bool
    calibration: Calibration = field(default_factory=Calibration)
    learnt: NDArray[np.uint64] = field(default_factory=lambda: fingerprints([]))
    """The `fingerprints` of the sentences that it was trained on."""
    jobs: int | None = None
    memory: dict[tuple[str, Edit], float] = field(default_factory=dict)
    keeps: bool = False
    """Whether it adds each new score to its `memory`."""

    def log_odds(self, cases: Sequence[Case]) -> NDArray[np.float64]:
        """That each edit is right, for all the cases in order."""
        known = self.memory if self.keeps else ChainMap({}, self.memory)
        new: dict[str, dict[Edit, None]] = {}
        for source, edits in cases:
            new.setdefault(source, {}).update((e, None) for e in edits if (source, e) not in known)
        asked = [(source, list(edits)) for source, edits in new.items() if edits]
        rows = [(case, row) for case in asked for row in self.encoding.rows(*case)]
        batches = list(batches_by_length([len(row.tokens) for _, row in rows], _A_BATCH))
        jobs = self.jobs if len(batches) > 1 else 1
        scores = map_threads(lambda some: self.graph([rows[at][1] for at in some]), batches, jobs)
        for some, found in zip(batches, scores, strict=True):
            keys = (
                (source, edits[placed.number])
                for (source, edits), row in map(rows.__getitem__, some)
                for placed in row.edits
            )
            known.update(zip(keys, found, strict=True))
        raw = np.array([known[source, e] for source, edits in cases for e in edits], np.float64)
        if not np.isfinite(raw).all():
            raise ModelError("the verifier is damaged: its scores are not numbers")
        return self.calibration.slope * raw + self.calibration.intercept

    def remembering(self, jobs: int | None) -> "Verifier":
        """A copy that judges no edit twice, for a training that asks again and again."""
        return replace(self, jobs=jobs, memory=dict(self.memory), keeps=True)

    def forgetful(self) -> "Verifier":
        """A copy that knows the scores so far, and keeps no more."""
        return replace(self, keeps=False)


def fingerprints(sources: Iterable[str]) -> NDArray[np.uint64]:
    texts = map(str.encode, sources)
    return np.array([zlib.crc32(text) << 32 | zlib.adler32(text) for text in texts], np.uint64)


def is_among(
    sources: Sequence[str], known: NDArray[np.uint64], *, short_too: bool = False
) -> NDArray[np.bool_]:
    """Whether each has one of these `fingerprints`."""
    long = np.array([short_too or len(source) >= _STOCK_PHRASE for source in sources], np.bool_)
    return long & np.isin(fingerprints(sources), known)
