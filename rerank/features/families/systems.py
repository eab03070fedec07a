"""Who proposes an edit, who proposes a rival and who abstains, where a list is systems' outputs."""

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
        places = np.arange(len(order))
        counts = np.searchsorted(starts[order], ends[order] + widest, "right") - places - 1
        firsts = np.repeat(places, counts)
        steps = 1 + np.arange(len(firsts)) - np.repeat(np.cumsum(counts) - counts, counts)
        left, right = order[firsts], order[firsts + steps]
        gaps = np.where(starts[left] == ends[right], -1, starts[right] - ends[left]).clip(-1)
        return cls(np.concatenate([left, right]), np.concatenate([right, left]), np.tile(gaps, 2))

    def any_other(self, chosen: NDArray[np.bool_], made: NDArray[np.bool_]) -> NDArray[np.bool_]:
        """For each edit, the systems that make the other edit of any of its chosen pairs."""
        pairs, systems = np.nonzero(made[self.others[chosen]])
        found = np.zeros_like(made)
        found[self.edits[chosen][pairs], systems] = True
        return found


def who_makes(batch: Batch, resources: Resources) -> NDArray[np.bool_]:
    """A row for each edit, and a column for each system."""
    edits, rows = batch.made
    made = np.zeros((batch.edit_count, len(resources.systems)), np.bool_)
    made[edits, batch.ranks[rows]] = True
    return made


def system_votes(batch: Batch, resources: Resources) -> Columns:
    votes = np.bincount(batch.made[0], minlength=batch.edit_count).tolist()
    return {
        "majority": 2 * np.array(votes) / len(resources.systems) - 1,
        "votes": [*map(str, votes)],
    }


def system_stances(batch: Batch, resources: Resources) -> Columns:
    return {f"system:{name}": stances for name, stances in _stances(batch, resources).items()}


def system_stances_by_type(batch: Batch, resources: Resources) -> Columns:
    found = _stances(batch, resources)
    return {f"system+type:{name}": paired(stances, batch.types) for name, stances in found.items()}


def _stances(batch: Batch, resources: Resources) -> dict[str, list[str]]:
    made, pairs = who_makes(batch, resources), Pairs.within(batch, 0)
    codes = np.maximum(2 * made, pairs.any_other(pairs.gaps < 0, made))
    return dict(zip(resources.systems, _STANCES[codes.T].tolist(), strict=True))
