"""The rows of a tuning pool, in blocks while they are added and in one piece while they are used.

A pool can be most of memory, so going from one form to the other takes its input apart.
"""

import mmap
from collections.abc import Sequence
from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from rerank.learners import Indicators

Rows: TypeAlias = dict[str, NDArray[Any]]
"""Arrays with a row for each derivation.

They hold its sentence's index, a hash of that and its text, its dense features and its statistics.
`sizes` says how many of the `sparse` features belong to it.
"""


def merge(parts: Sequence[Rows]) -> Rows:
    """Merge rows, sorted stably by sentence, less repeats of a text and its dense features."""
    rows = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    keys = rows["texts"].copy()
    for column in (rows["features"].round(3) + np.float32(0)).view(np.uint32).T:
        keys = (keys ^ keys >> np.uint64(29) ^ column) * np.uint64(0x9E3779B97F4A7C15)
    kept = np.sort(np.unique(keys, return_index=True)[1])
    kept = kept[np.argsort(rows["sentences"][kept], kind="stable")]
    sparse = Indicators(rows.pop("sparse"), row_offsets(rows["sizes"]), 0).take(kept)
    return {name: values[kept] for name, values in rows.items()} | {"sparse": sparse.columns}


def mapped_copy(rows: Rows) -> Rows:
    """Copy rows to mapped memory, which unlike the heap's returns to the system when dropped."""
    copy: Rows = {}
    for name, values in rows.items():
        memory = mmap.mmap(-1, max(values.nbytes, 1), access=mmap.ACCESS_COPY)
        copy[name] = np.ndarray(values.shape, values.dtype, memory)
        copy[name][...] = values
    return copy


def join(blocks: Sequence[Rows]) -> Rows:
    whole: Rows = {}
    for name in list(blocks[0]):
        ends = np.cumsum([0, *(len(block[name]) for block in blocks)])
        whole[name] = np.empty((ends[-1], *blocks[0][name].shape[1:]), blocks[0][name].dtype)
        for block, (start, end) in zip(blocks, pairwise(ends), strict=True):
            whole[name][start:end] = block.pop(name)
    return whole


def split(whole: Rows, sentences: Sequence[int]) -> dict[int, Rows]:
    """Split the rows into blocks that start at these sentences."""
    cuts = np.searchsorted(whole["sentences"], sentences[1:])
    sparse_cuts = row_offsets(whole["sizes"])[cuts]
    blocks: dict[int, Rows] = {first: {} for first in sentences}
    for name in list(whole):
        pieces = np.split(whole.pop(name), sparse_cuts if name == "sparse" else cuts)
        for block, piece in zip(blocks.values(), pieces, strict=True):
            block |= mapped_copy({name: piece})
    return blocks


def row_offsets(sizes: NDArray[np.uint32]) -> NDArray[np.int64]:
    return np.concatenate([[0], np.cumsum(sizes, dtype=np.int64)])
