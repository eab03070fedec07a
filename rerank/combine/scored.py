"""A list with a confidence for each of its edits: what a scorer gives, and a selector takes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import cast

from rerank.combine.correction import Correction, ScoredEdit
from rerank.combine.dependence import Needs, find_needs, share_confidence
from rerank.errors import InputError
from rerank.nbest import NBest
from rerank.nbest.hypotheses import scores_of
from rerank.nbest.proposals import Proposal, propose_edits
from rerank.registry import VERIFIER
from rerank.text import AnnotatedSentence, apply_edits, extract_edits


@dataclass(slots=True)
class Scored:
    nbest: NBest
    """As the scorer prepared it."""
    proposals: Sequence[Proposal]
    confidences: Sequence[float]
    weights: Sequence[float] = ()
    """Of the hypotheses, if the confidences are shares of those."""
    given: NBest = field(init=False)
    """The list as it came, with any failures. A `Method` sets this, and `gold` for an oracle."""
    gold: AnnotatedSentence | None = None

    @classmethod
    def by_weights(
        cls, nbest: NBest, weights: Sequence[float], proposals: Sequence[Proposal] | None = None
    ) -> "Scored":
        """An edit's confidence is the share of the hypotheses' weights that makes it."""
        proposals = propose_edits(nbest) if proposals is None else proposals
        total, weigh = sum(weights), weights.__getitem__
        shares = [sum(map(weigh, proposal.ranks)) / total for proposal in proposals]
        return cls(nbest, proposals, shares, weights)

    @classmethod
    def by_edits(
        cls, nbest: NBest, proposals: Sequence[Proposal], confidences: Sequence[float]
    ) -> "Scored":
        """Neighbouring edits that no system makes apart are judged together."""
        if nbest.systems and (needs := find_needs(proposals)):
            own = {p.edit: confidence for p, confidence in zip(proposals, confidences, strict=True)}
            confidences = list((own | share_confidence(own, needs)).values())
        return cls(nbest, proposals, confidences)

    @property
    def needs(self) -> Needs:
        """Edits that must be made together. Systems' edits only share their confidence."""
        return {} if self.nbest.systems else find_needs(self.proposals)

    def edits(self, least: float = 0.0) -> list[ScoredEdit]:
        pairs = zip(self.proposals, self.confidences, strict=True)
        return [self._edit(p, confidence) for p, confidence in pairs if confidence >= least]

    def as_text(self, text: str) -> Correction:
        """The correction that gives this text. An edit that nobody proposed has no confidence."""
        if text == (source := self.nbest.source):
            return Correction(source, ())
        places, edits = {p.edit: at for at, p in enumerate(self.proposals)}, []
        for edit in extract_edits(source, text):
            if (at := places.get(edit)) is None:  # It may have been pooled with another cut of it.
                alone = apply_edits(source, [edit])
                at = next((n for n, p in enumerate(self.proposals) if p.applied == alone), None)
            if at is None:
                edits.append(ScoredEdit(edit, 0.0, ()))
            else:
                edits.append(
                    ScoredEdit(edit, *self._edit(self.proposals[at], self.confidences[at])[1:])
                )
        return Correction(source, tuple(edits))

    def _edit(self, proposal: Proposal, confidence: float) -> ScoredEdit:
        systems, ranks = self.nbest.systems, proposal.ranks
        origin = tuple([systems.names[at] for at in ranks]) if systems else tuple(ranks)
        return ScoredEdit(proposal.edit, confidence, origin or (VERIFIER,))


def softmax(nbest: NBest, scale: float) -> list[float]:
    """Weights in proportion to exp(scale * score)."""
    scores = scores_of(nbest.hypotheses)
    if None in scores:
        raise InputError("a scale needs each hypothesis's score, and a list lacks one")
    known = (0.0 if math.isnan(score) else score for score in cast(list[float], scores))
    scaled = [scale * min(max(score, -1e15), 1e15) for score in known]
    best = max(scaled, default=0.0)
    return [math.exp(score - best) for score in scaled]
