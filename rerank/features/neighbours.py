"""The source words on either side of an edit."""

from collections.abc import Sequence

from rerank.features.columns import Columns, paired
from rerank.nbest.proposals import Proposal


def neighbour_features(proposals: Sequence[Proposal]) -> Columns:
    before = [proposal.word_before for proposal in proposals]
    after = [proposal.word_after for proposal in proposals]
    old = [proposal.original for proposal in proposals]
    new = [proposal.edit.replacement for proposal in proposals]
    return {
        "before+source": paired(before, old),
        "before+hypothesis": paired(before, new),
        "source+after": paired(old, after),
        "hypothesis+after": paired(new, after),
    }
