from rerank import system
from rerank.cli.options.features import ForEdits, Learning


def run(learning: Learning, selection: ForEdits) -> None:
    """The lists must be for sentences that the system was not trained on.

    Example: rerank train edits dev.jsonl --gold dev.m2 -o model
    """
    learning.run(system.train_edits, selection=selection)
