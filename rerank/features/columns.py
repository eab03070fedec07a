"""What a family of features gives: named columns, with a row for each edit."""

from collections.abc import Callable, Mapping, Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from rerank.nbest.proposals import Proposal

Column: TypeAlias = NDArray[np.float64] | list[str]
"""An array of numbers, or a list of categories."""

Columns: TypeAlias = Mapping[str, Column]
EditFeatures: TypeAlias = Callable[[Sequence[Proposal]], Columns]


def phrases(proposals: Sequence[Proposal]) -> tuple[list[str], list[str]]:
    """What each edit replaces, and with what."""
    return [p.original for p in proposals], [p.edit.replacement for p in proposals]


def neighbours(proposals: Sequence[Proposal]) -> tuple[list[str], list[str]]:
    """The source word before each edit, and the one after it."""
    return [p.word_before for p in proposals], [p.word_after for p in proposals]


def paired(left: Sequence[str], right: Sequence[str]) -> list[str]:
    """The category of both together. No sentence holds a tab."""
    return [f"{a}\t{b}" for a, b in zip(left, right, strict=True)]
