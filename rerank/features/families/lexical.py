"""The words of an edit, their shape, and the source words on either side."""

import numpy as np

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
    (starts, ends, added), old = batch.spans, batch.originals
    columns = {
        "tokens-removed": ends - starts,
        "tokens-added": added,
        "letters-removed": np.fromiter(map(len, old), np.int64),
        "letters-added": np.fromiter(map(len, batch.replacements), np.int64),
        "tokens-before": starts,
        "tokens-after": batch.lengths[0][batch.list_of_edit] - ends,
        "capital": np.fromiter([text[:1].isupper() for text in old], np.bool_),
        "similarity": batch._edits.similarities(),
    }
    return {name: column.astype(np.float64) for name, column in columns.items()}


def edit_neighbours(batch: Batch, _: Resources) -> Columns:
    before, after = batch.neighbours
    return {
        "before+source": paired(before, batch.originals),
        "before+hypothesis": paired(before, batch.replacements),
        "source+after": paired(batch.originals, after),
        "hypothesis+after": paired(batch.replacements, after),
    }
