"""A program combines tokenised outputs with these: what goes in, what runs, what comes out."""

from collections.abc import Iterable, Iterator
from typing import Any

from rerank.combine.combiner.model import Combiner
from rerank.nbest import NBest
from rerank.nbest.outputs import Outputs
from rerank.pipeline import build_pipeline
from rerank.registry import COMBINE, COMBINER, VOTE
from rerank.selection.correction import Correction, ScoredEdit

__all__ = ["Combination", "Correction", "Outputs", "ScoredEdit"]


class Combination:
    """This runs `rerank combine`, with a combiner from `fit_combiner` in place of its model.

    The `options` are the command's flags, with underscores. Given nothing at all, it votes.
    """

    def __init__(self, *, combiner: "Combiner | None" = None, **options: Any) -> None:
        parts = {COMBINER: combiner} if combiner else None
        if not combiner and all(value is None or value is False for value in options.values()):
            options["method"] = VOTE
        self._pipeline = build_pipeline(COMBINE, parts, **options)
        self.method = self._pipeline.method

    def correct(self, rows: Iterable[NBest]) -> Iterator[Correction]:
        return self._pipeline.run(rows)
