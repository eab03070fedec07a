from rerank import system
from rerank.cli.options import common
from rerank.cli.options.features import ForRanker, Learning
from rerank.metrics.naming import make_metric


def run(learning: Learning, selection: ForRanker, metric: common.Towards = "m2") -> None:
    """The lists must be for sentences that the system was not trained on.

    Example: rerank train ranker dev.jsonl --gold dev.m2 --metric imeasure -o model
    """
    learning.run(system.train_ranker, selection=selection, metric=make_metric(metric))
