"""The source words on either side of an edit."""

from collections.abc import Sequence

from rerank.features.columns import Columns, neighbours, paired, phrases
from rerank.nbest.proposals import Proposal


def neighbour_features(proposals: Sequence[Proposal]) -> Columns:
    before, after = neighbours(proposals)
    old, new = phrases(proposals)
    return {
        "before+source": paired(before, old),
        "before+hypothesis": paired(before, new),
        "source+after": paired(old, after),
        "hypothesis+after": paired(new, after),
    }
