"""A verifier changes another method's choice, as far as the systems are distrusted."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, cast

from rerank import storage
from rerank.combine.by_threshold import ByThreshold
from rerank.combine.chances import for_beta
from rerank.combine.reliability import ANSWERS
from rerank.errors import OptionError
from rerank.nbest import NBest
from rerank.pipeline.choice import choose_method
from rerank.registry import COMBINE, SELECT, VERIFIER
from rerank.selection.method import BETA, Method
from rerank.settings import setting
from rerank.text.files import PathLike

if TYPE_CHECKING:
    from rerank.combine.verifier.scorer import Verified
    from rerank.neural import Verifier


@dataclass(kw_only=True)
class ByVerifier(ByThreshold):
    """This makes the edits that a verifier trusts, with no labels for these systems."""

    model_jobs = (SELECT, COMBINE)
    needs_model = True

    beta: float | None = BETA.field()
    verifier: PathLike | None = setting(
        None, "Let this model's verifier judge each edit.", metavar="MODEL", kind=Path
    )
    answers: PathLike | None = ANSWERS.field()  # noqa: RUF009
    judge: "Verifier | None" = setting(None, kind=object)
    """A verifier that is already loaded, in place of its model's path."""

    def load(self) -> Method:
        from rerank.combine.verifier.scorer import Verified
        from rerank.combine.verifier.trust import CHANCE

        request, is_borrowed = self.request, bool(self.verifier or self.judge)
        if not is_borrowed and request.model is None:
            raise OptionError(f"`method` {VERIFIER} needs `verifier`, a model that has one")
        owner = storage.Model(self.verifier) if self.verifier else request
        loaded = None if self.verifier else self.judge
        verifier = (loaded or replace(owner.part(VERIFIER), jobs=request.jobs)).on(request.device)
        verifier.graph.open()
        model = request.model if is_borrowed else None
        options = {} if self.answers is None else {"answers": self.answers}
        of_plain = request._replace(model=model, must_use=bool(model), method=None)
        plain = choose_method(of_plain, options)
        return replace(
            self,
            scorer=Verified(verifier, plain),
            usual_threshold=for_beta(CHANCE, 0.5 if self.beta is None else self.beta),
            systems=plain.systems,
            verifies=True,
            notice=plain.notice,
        )

    @property
    def adapts(self) -> bool:
        return True

    @property
    def least_sample(self) -> int:
        return cast("Verified", self.scorer).plain.least_sample

    def start(self, sample: Sequence[NBest]) -> Method:
        return replace(self, scorer=cast("Verified", self.scorer).adapted(sample, self.request.k))
