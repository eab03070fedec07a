"""The choice of sentences to judge, with a bias towards those whose outputs differ most."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from rerank.errors import InputError
from rerank.judge.rankings import Output

SHOWN = 5


class Item(NamedTuple):
    sentence: int
    outputs: list[tuple[str, Output]]
    """Distinct texts with their systems, shuffled."""


def sampling_weight(multiplicities: Sequence[int], shown: int = SHOWN) -> float:
    """Divide the pairs among `shown` systems by those among as many as `shown` outputs cover."""
    shown = min(shown, sum(multiplicities))
    ways = Counter({(0, 0): 1})  # By the number of outputs chosen, and of systems covered.
    for systems in multiplicities:
        ways += {
            (n + 1, covered + systems): count for (n, covered), count in ways.items() if n < shown
        }
    enough = [(covered, count) for (_, covered), count in ways.items() if covered >= shown]
    expected = sum(covered * count for covered, count in enough) / sum(count for _, count in enough)
    return math.comb(shown, 2) / (expected * (expected - 1) / 2)


def sample_items(
    rows: Sequence[Mapping[str, str]], size: int, *, shown: int = SHOWN, seed: int = 0
) -> list[Item]:
    """Draw items from each sentence's outputs by system. A single output has nothing to rank.

    Sentences are drawn with replacement, and their repeats measure a judge's consistency.
    """
    items = []
    for number, row in enumerate(rows):
        by_text: dict[str, Output] = {}
        for name in sorted(row):
            by_text[row[name]] = (*by_text.get(row[name], ()), name)
        if len(by_text) > 1:
            items.append(Item(number, list(by_text.items())))
    if not items:
        raise InputError("the systems agree on every sentence, so there is nothing to judge")
    weights = np.array(
        [sampling_weight([len(names) for _, names in item.outputs], shown) for item in items]
    )
    random = np.random.default_rng(seed)
    drawn = (items[index] for index in random.choice(len(items), size, p=weights / weights.sum()))
    return [
        Item(number, [outputs[index] for index in random.permutation(len(outputs))[:shown]])
        for number, outputs in drawn
    ]
