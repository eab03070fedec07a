"""Edit selection with a trained classifier (Hoang, Chollampatt and Ng 2016)."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from rerank.combine.correction import Correction, ScoredEdit, correct_greedily
from rerank.features.edits import edit_features
from rerank.features.encoding import Encoding, compact
from rerank.learners.calibration import Sigmoid
from rerank.lm import SentenceModel
from rerank.nbest import NBest
from rerank.nbest.proposals import Proposal, propose_edits
from rerank.parallel import batched

_LISTS_A_BATCH = 200


@dataclass(frozen=True, eq=False, kw_only=True)
class EditSelector:
    """Scores every edit in a list, and makes the confident ones that do not conflict.

    The result can mix edits from several hypotheses. Get one from `train_edit_selector` or a model.
    """

    families: Sequence[str]
    language_models: Mapping[str, SentenceModel]
    encoding: Encoding
    weights: NDArray[np.float64]
    calibration: Sigmoid
    threshold: float
    k: int
    """The length of the lists that it was trained on."""

    def select(
        self, lists: Iterable[NBest], *, k: int | None = None, threshold: float | None = None
    ) -> Iterator[Correction]:
        """A correction for each list. `k` and `threshold` default to those of training."""
        least = self.threshold if threshold is None else threshold
        for batch in batched((nbest.top(k or self.k) for nbest in lists), _LISTS_A_BATCH):
            for nbest, candidates in zip(batch, self.score(batch), strict=True):
                yield correct_greedily(nbest.source, candidates, least)

    def score(self, lists: Sequence[NBest]) -> list[list[ScoredEdit]]:
        """Every edit of each list, with the probability that it is right."""
        proposals = [propose_edits(nbest) for nbest in lists]
        margins = self.margins([proposal for found in proposals for proposal in found])
        confidences = iter(self.calibration(margins).tolist())
        return [
            [ScoredEdit(p.edit, next(confidences), tuple(p.ranks)) for p in found]
            for found in proposals
        ]

    def margins(self, proposals: Sequence[Proposal]) -> NDArray[np.float64]:
        columns = edit_features(proposals, self.families, self.language_models)
        return self.encoding.encode(compact(columns)).dot(self.weights)
