"""The words of an edit."""

from collections.abc import Sequence

from rerank.features.columns import Columns, paired, phrases
from rerank.nbest.proposals import Proposal
from rerank.text.edit_types import edit_type


def lexical_features(proposals: Sequence[Proposal]) -> Columns:
    old, new = phrases(proposals)
    return {
        "source": old,
        "hypothesis": new,
        "source+hypothesis": paired(old, new),
        "type": [edit_type(proposal.source_tokens, proposal.edit) for proposal in proposals],
    }
