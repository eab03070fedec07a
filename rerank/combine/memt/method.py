"""This method combines systems with MEMT's search, trained or not."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from rerank.combine.agreement import ByAgreement
from rerank.errors import OptionError
from rerank.nbest import NBest
from rerank.nbest.lists import MAX_HYPOTHESES
from rerank.registry import COMBINE, COMBINER, MEMT
from rerank.selection.correction import Correction, Decision
from rerank.selection.method import Method
from rerank.selection.scored import ScoredLists
from rerank.settings import setting
from rerank.text.files import PathLike

if TYPE_CHECKING:
    from rerank.combine.memt.search import Memt
    from rerank.lm import LanguageModel


@dataclass(kw_only=True)
class ByMemt(ByAgreement):
    """This finds a sentence that may switch between the outputs at any word.

    An edit's confidence is the share of the systems that make it.
    """

    model_jobs = (COMBINE,)

    native: Sequence[PathLike] | PathLike | None = setting(
        None,
        "A file of correct, tokenised text, or a language model of it. May be repeated.",
        metavar="FILE",
        kind=list[str],
    )
    nbest: int | None = setting(
        None, "Write lists of memt's N best sentences.", metavar="N", least=1, most=MAX_HYPOTHESES
    )
    trained: "Memt | None" = None
    language_model: "LanguageModel | None" = None

    def load(self) -> Method:
        if self.request.model is not None:
            combiner = self.request.part(COMBINER)
            trained = combiner.trained_for(MEMT)
            if self.native or self.weights:
                raise OptionError("with a `model`, memt takes no language model and no `weights`")
            return replace(self, trained=trained, systems=combiner.systems)
        if not self.native:
            return self
        from rerank.combine.memt.search import searchable_model
        from rerank.lm.native_text import read_word_models

        files = [self.native] if isinstance(self.native, str | os.PathLike) else self.native
        return replace(self, language_model=searchable_model(read_word_models(files)))

    @property
    def adapts(self) -> bool:
        return bool(self.native)  # Its text is read once, here.

    @property
    def gives_lists(self) -> bool:
        return bool(self.nbest)

    def prepare(self, nbest: NBest) -> NBest:
        return nbest.top()

    def score(self, lists: Sequence[NBest]) -> ScoredLists:
        return ScoredLists.by_weights(lists, [[1.0] * len(nbest.columns) for nbest in lists])

    def select(self, lists: ScoredLists) -> list[Correction]:
        pairs = zip(lists, lists.records, strict=True)
        return [scored.correction_to(self._search(n).search(n, 1)[0][0]) for scored, n in pairs]

    def decide(self, lists: ScoredLists) -> list[Decision]:
        if not self.nbest:
            return super().decide(lists)
        searched = (self._search(record).nbest(record, self.nbest) for record in lists.records)
        return [Decision(Correction(nbest.source, ()), nbest) for nbest in searched]

    def _search(self, nbest: NBest) -> "Memt":
        from rerank.combine.memt.search import Memt

        if self.trained:
            return self.trained
        weights, sound = dict(zip(nbest.names, nbest.weights, strict=True)), nbest.top().names
        if any(weights[name] for name in sound):
            weights = {name: weight if name in sound else 0.0 for name, weight in weights.items()}
        return Memt.untuned(weights, self.language_model)
