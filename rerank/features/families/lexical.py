"""These features are the words of an edit, their shape, and the source words on either side."""

import numpy as np

from rerank.features.batch import Batch
from rerank.features.edit_words import AFTER, BEFORE, ORIGINAL, REPLACEMENT, TYPE, WordColumn
from rerank.features.family import Columns, Resources

_WORDS = {
    "source": (ORIGINAL,),
    "hypothesis": (REPLACEMENT,),
    "source+hypothesis": (ORIGINAL, REPLACEMENT),
    "type": (TYPE,),
}
_NEIGHBOURS = {
    "before+source": (BEFORE, ORIGINAL),
    "before+hypothesis": (BEFORE, REPLACEMENT),
    "source+after": (ORIGINAL, AFTER),
    "hypothesis+after": (REPLACEMENT, AFTER),
}


def edit_words(batch: Batch, _: Resources) -> dict[str, WordColumn]:
    return {name: WordColumn(batch._edit_words, parts) for name, parts in _WORDS.items()}


def edit_neighbours(batch: Batch, _: Resources) -> dict[str, WordColumn]:
    return {name: WordColumn(batch._edit_words, parts) for name, parts in _NEIGHBOURS.items()}


def edit_shape(batch: Batch, _: Resources) -> Columns:
    starts, ends, added = batch.spans
    letters_removed, letters_added, initials, similarities = batch._edit_words.spellings().T
    distinct, indices = np.unique(initials, return_inverse=True)
    columns = {
        "tokens-removed": ends - starts,
        "tokens-added": added,
        "letters-removed": letters_removed,
        "letters-added": letters_added,
        "tokens-before": starts,
        "tokens-after": batch.lengths[0][batch.list_of_edit] - ends,
        "capital": np.array([chr(int(code)).isupper() for code in distinct.tolist()])[indices],
        "similarity": similarities,
    }
    return {name: column.astype(np.float64) for name, column in columns.items()}
