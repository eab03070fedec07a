"""The source words on either side of an edit."""

from rerank.features.batch import Batch
from rerank.features.columns import Columns, paired
from rerank.features.resources import Resources


def edit_neighbours(batch: Batch, _: Resources) -> Columns:
    before = [proposal.word_before for proposal in batch.proposals]
    after = [proposal.word_after for proposal in batch.proposals]
    return {
        "before+source": paired(before, batch.originals),
        "before+hypothesis": paired(before, batch.replacements),
        "source+after": paired(batch.originals, after),
        "hypothesis+after": paired(batch.replacements, after),
    }
