"""The hypothesis to which a scorer gives the most weight."""

from rerank.combine.correction import Correction
from rerank.combine.method import Selector
from rerank.combine.scored import Scored


class Heaviest(Selector):
    def select(self, scored: Scored) -> Correction:
        return scored.as_text(
            scored.nbest.hypotheses[scored.weights.index(max(scored.weights))].text
        )
