"""This method chooses one hypothesis of each list with a trained ranker."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from rerank.combine.vote import best_stands
from rerank.nbest import NBest
from rerank.registry import RANK, RANKER
from rerank.selection.correction import Correction, Reasons
from rerank.selection.method import Method
from rerank.selection.scored import ScoredLists

if TYPE_CHECKING:
    from rerank.combine.ranker.model import Ranker


@dataclass(kw_only=True)
class ByRanker(Method):
    """This chooses the ranker's favourite.

    An edit's confidence is the share of a softmax over the ranker's scores that makes it.
    """

    model_jobs = (RANK,)
    needs_model = True

    ranker: "Ranker" = None  # type: ignore[assignment]  # Until it is loaded.

    def load(self) -> Method:
        request, ranker = self.request, self.request.part(RANKER)
        if not (ranker.beats_best or request.method):
            how = 'give --method model, or in Python, method="model"'
            return best_stands(request, "the ranker", how)
        resources = ranker.resources.running(request.jobs, request.device)
        ranker = replace(ranker, resources=resources)
        return replace(self, ranker=ranker, verifies=bool(resources.verifier))

    def prepare(self, nbest: NBest) -> NBest:
        return self.ranker.prepare(nbest, self.request.k)

    def score(self, lists: Sequence[NBest]) -> ScoredLists:
        return self.ranker.score(lists)

    def select(self, lists: ScoredLists) -> list[Correction]:
        corrections = []
        for scored in lists:
            texts = [*scored.nbest.columns.texts, scored.nbest.source]
            best = scored.weights.index(max(scored.weights))
            corrections.append(scored.correction_to(texts[best]))
        return corrections

    def explain(self, lists: Sequence[NBest]) -> Sequence[Reasons]:
        return self.ranker.explain(lists)
