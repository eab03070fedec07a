"""The words of an edit, their shape, and the source words on either side."""

import numpy as np

from rerank import _native
from rerank.features.batch import Batch
from rerank.features.family import Columns, Resources, paired


def edit_words(batch: Batch, _: Resources) -> Columns:
    old, new = batch.originals, batch.replacements
    return {
        "source": old,
        "hypothesis": new,
        "source+hypothesis": paired(old, new),
        "type": batch.types,
    }


def edit_shape(batch: Batch, _: Resources) -> Columns:
    old, new = batch.originals, batch.replacements
    rows = [
        (
            end - start,
            b.count(" ") + bool(b),
            len(a),
            len(b),
            start,
            len(tokens) - end,
            a[:1].isupper(),
        )
        for ((start, end, _), _, _, tokens), a, b in zip(batch.proposals, old, new, strict=True)
    ]
    names = ["tokens-removed", "tokens-added", "letters-removed", "letters-added"]
    names += ["tokens-before", "tokens-after", "capital"]
    columns = dict(zip(names, np.array(rows, np.float64).reshape(-1, len(names)).T, strict=True))
    return columns | {"similarity": np.array(list(map(_native.spelling_similarity, old, new)))}


def edit_neighbours(batch: Batch, _: Resources) -> Columns:
    before = [proposal.word_before for proposal in batch.proposals]
    after = [proposal.word_after for proposal in batch.proposals]
    return {
        "before+source": paired(before, batch.originals),
        "before+hypothesis": paired(before, batch.replacements),
        "source+after": paired(batch.originals, after),
        "hypothesis+after": paired(batch.replacements, after),
    }
