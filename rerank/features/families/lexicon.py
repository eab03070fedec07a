"""How well the words of a hypothesis and of its source explain each other."""

from rerank.features.batch import Batch
from rerank.features.family import Columns, Resources


def lexicon_scores(batch: Batch, resources: Resources) -> Columns:
    assert resources.lexicon
    lists = [(nbest.source, [h.text for h in nbest.hypotheses]) for nbest in batch.lists]
    columns = zip(resources.lexicon.COLUMNS, resources.lexicon.score(lists).T, strict=True)
    return {f"lexicon:{name}": column for name, column in columns}
