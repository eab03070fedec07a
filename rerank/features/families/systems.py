"""These features say which systems propose an edit, which propose a rival, and which abstain."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rerank.features.batch import Batch, Indices
from rerank.features.family import Columns, Resources, paired
from rerank.text.sentences import MAX_TOKENS

_STANCES = np.array(["abstains", "rival", "proposes"], object)


class Pairs(NamedTuple):
    """Edits of one sentence, each pair both ways round."""

    edits: Indices
    others: Indices
    gaps: Indices
    """The tokens between them, or -1 if they conflict."""

    @classmethod
    def within(cls, batch: Batch, widest: int) -> "Pairs":
        starts, ends = batch.spans[:2] + batch.list_of_edit * (MAX_TOKENS + widest + 1)
        order = np.lexsort([ends, starts])
        positions = np.arange(len(order))
        counts = np.searchsorted(starts[order], ends[order] + widest, "right") - positions - 1
        firsts = np.repeat(positions, counts)
        steps = 1 + np.arange(len(firsts)) - np.repeat(np.cumsum(counts) - counts, counts)
        left, right = order[firsts], order[firsts + steps]
        gaps = np.where(starts[left] == ends[right], -1, starts[right] - ends[left]).clip(-1)
        return cls(np.concatenate([left, right]), np.concatenate([right, left]), np.tile(gaps, 2))

    def any_other(self, chosen: NDArray[np.bool_], makers: NDArray[np.bool_]) -> NDArray[np.bool_]:
        """Return, for each edit, the systems that make the other edit of any chosen pair."""
        pairs, systems = np.nonzero(makers[self.others[chosen]])
        result = np.zeros_like(makers)
        result[self.edits[chosen][pairs], systems] = True
        return result


def who_makes(batch: Batch, resources: Resources) -> NDArray[np.bool_]:
    """Return who makes what, with a row for each edit and a column for each system."""
    edits, rows = batch.edit_row_pairs
    makers = np.zeros((batch.edit_count, len(resources.systems)), np.bool_)
    makers[edits, batch.ranks[rows]] = True
    return makers


def system_votes(batch: Batch, resources: Resources) -> Columns:
    votes = np.bincount(batch.edit_row_pairs[0], minlength=batch.edit_count)
    majority = 2 * votes / len(resources.systems) - 1
    return {"majority": majority, "votes": [str(count) for count in votes.tolist()]}


def system_stances(batch: Batch, resources: Resources) -> Columns:
    return {f"system:{name}": stances for name, stances in _stances(batch, resources).items()}


def system_stances_by_type(batch: Batch, resources: Resources) -> Columns:
    by_system = _stances(batch, resources)
    return {
        f"system+type:{name}": paired(column, batch.types) for name, column in by_system.items()
    }


def _stances(batch: Batch, resources: Resources) -> dict[str, list[str]]:
    makers, pairs = who_makes(batch, resources), Pairs.within(batch, 0)
    codes = np.maximum(2 * makers, pairs.any_other(pairs.gaps < 0, makers))
    return dict(zip(resources.systems, _STANCES[codes.T].tolist(), strict=True))
