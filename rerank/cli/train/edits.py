from typing import Any

from rerank import system
from rerank.cli.options.features import learns_from_lists, trains_edits


@trains_edits
@learns_from_lists
def run(learning: dict[str, Any], selection: "system.SelectionSettings") -> None:
    """The lists must be for sentences that the system was not trained on.

    Example: rerank train edits dev.jsonl --gold dev.m2 -o model
    """
    system.train_edits(**learning, selection=selection)
