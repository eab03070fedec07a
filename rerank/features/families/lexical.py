"""The words of an edit, and their shape."""

import numpy as np

from rerank import _native
from rerank.features.batch import Batch
from rerank.features.columns import Columns, paired
from rerank.features.resources import Resources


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
