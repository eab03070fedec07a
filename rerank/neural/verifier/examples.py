"""What the verifier learns from, and the order in which it sees it."""

import random
from collections.abc import Iterator, Sequence
from itertools import count
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rerank.batching import batches_by_length
from rerank.neural.verifier.encoding import Encoding, Inputs, Row, as_inputs
from rerank.neural.verifier.tags import Tags
from rerank.text import Edit

_SHARD_TOKENS = 320
_SORTED_AT_ONCE = 2000


class Example(NamedTuple):
    source: str
    edits: Sequence[Edit]
    right: Sequence[bool]
    gold: Sequence[Edit]
    """An annotator's own edits, which say where the errors are."""


class Labelled(NamedTuple):
    row: Row
    example: Example


class Shard(NamedTuple):
    """What one thread learns from in one step."""

    inputs: Inputs
    right: NDArray[np.float32]
    words: NDArray[np.int64]
    """The first token of each word, among all the shard's."""
    errors: NDArray[np.float32]
    """Whether each word is wrong, and whether one is missing before it."""
    sites: NDArray[np.int64]
    """The token at which each gold edit starts."""
    tags: NDArray[np.int64]
    possible: NDArray[np.bool_]
    """For each site, the tags that it could have."""


def as_rows(examples: Sequence[Example], encoding: Encoding) -> list[Labelled]:
    return [Labelled(row, example) for example in examples for row in encoding.rows(*example[:2])]


def by_length(rows: Sequence[Labelled]) -> list[list[Labelled]]:
    batches = batches_by_length([len(row.tokens) for row, _ in rows], _SHARD_TOKENS)
    return [[rows[index] for index in batch] for batch in batches]


def shuffled(rows: Sequence[Labelled], seed: int) -> Iterator[list[Labelled]]:
    """Yield batches of rows of similar length, for epoch after epoch."""
    for epoch in count():
        draw = random.Random(f"{seed} {epoch}")
        order = draw.sample(rows, len(rows))
        for first in range(0, len(order), _SORTED_AT_ONCE):
            batches = by_length(order[first : first + _SORTED_AT_ONCE])
            yield from draw.sample(batches, len(batches))


def as_shard(rows: Sequence[Labelled], tags: Tags) -> Shard:
    inputs = as_inputs([row for row, _ in rows])
    right = [example.right[edit.number] for row, example in rows for edit in row.edits]
    words, errors = list[int](), list[tuple[bool, bool]]()
    sites, numbers, possible = list[int](), list[int](), list[NDArray[np.bool_]]()
    for index, (row, example) in enumerate(rows):
        wrong = {word for start, end, _ in example.gold for word in range(start, end)}
        gaps = {start for start, end, _ in example.gold if start == end}
        words += (index * inputs.tokens.shape[1] + token for token in row.words.values())
        errors += ((word in wrong, word in gaps) for word in row.words)
        source = example.source.split()
        for edit in (edit for edit in example.gold if edit.start in row.words):
            sites.append(index * inputs.tokens.shape[1] + row.words[edit.start])
            numbers.append(tags.number(source, edit))
            possible.append(tags.possible(source, edit.start, gap=edit.start == edit.end))
    return Shard(
        inputs,
        np.array(right, np.float32),
        np.array(words, np.int64),
        np.array(errors, np.float32).reshape(-1, 2),
        np.array(sites, np.int64),
        np.array(numbers, np.int64),
        np.array(possible, np.bool_).reshape(-1, len(tags.tags)),
    )
