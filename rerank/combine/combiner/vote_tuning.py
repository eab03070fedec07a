"""Choosing how many votes an edit needs."""

import math
from collections.abc import Sequence

import numpy as np

from rerank.combine.combiner.gold_outputs import GoldOutputs
from rerank.combine.vote import Vote, usual_share
from rerank.metrics import Metric
from rerank.nbest.outputs import Outputs
from rerank.pipeline.loop import correct_lists
from rerank.text import apply_edits


def tune_votes(data: GoldOutputs, metric: Metric) -> tuple[int, list[str]]:
    """The best number of votes, and each fold's outputs at the best number for the others.

    Where that does no better than the usual number, it is that.
    """
    numbers = range(1, len(data.systems) + 1)
    options = []
    one_vote_each = (Outputs(row.source, row.outputs) for row in data.rows)
    for source, edits in correct_lists(Vote(min_votes=1), one_vote_each):
        made = [tuple(e.edit for e in edits if len(e.origin) >= least) for least in numbers]
        texts = {chosen: apply_edits(source, chosen) for chosen in set(made)}
        options.append([texts[chosen] for chosen in made])
    statistics = np.array(
        [metric.statistics(*pair) for pair in zip(data.gold, options, strict=True)]
    )

    def best(used: Sequence[int]) -> int:
        scores = metric.evaluate(statistics[used].sum(axis=0, dtype=np.float64))
        return max(numbers, key=lambda n: (scores[n - 1], -abs(2 * n - len(numbers) - 0.5)))

    by_fold = [
        best([at for at, own in enumerate(data.fold_of) if own != fold])
        for fold in range(len(data.folds))
    ]
    outputs = [texts[by_fold[fold] - 1] for texts, fold in zip(options, data.fold_of, strict=True)]
    default = math.ceil(round(usual_share(len(numbers)) * len(numbers), 9))
    usual = [texts[default - 1] for texts in options]
    if metric.score(outputs, data.gold).score > metric.score(usual, data.gold).score:
        return best(range(len(options))), outputs
    return default, usual
