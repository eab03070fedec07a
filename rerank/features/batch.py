"""A batch shows n-best lists as rows of hypotheses and as rows of edits."""

from collections.abc import Sequence
from itertools import chain
from operator import itemgetter
from typing import cast

import numpy as np
from numpy.typing import NDArray

from rerank import _native
from rerank.caching import cached_property
from rerank.errors import UnfitError
from rerank.features.edit_words import ORIGINAL, REPLACEMENT, TYPE
from rerank.nbest import Hypothesis, NBest
from rerank.nbest.hypotheses import FeatureBlock, Hypotheses
from rerank.nbest.proposals import Proposal
from rerank.text import Edit
from rerank.text.files import quote

Indices = NDArray[np.int64]
Numbers = NDArray[np.float64]


class LackingError(UnfitError):
    def __init__(self, what: str, source: str) -> None:
        super().__init__(
            f"the model needs each hypothesis's {what}, but the list for {quote(source)} lacks it;"
            " train it on lists like these, or use no model"
        )
        self.problem = f"the list for {quote(source)} lacks the {what}"
        self._arguments = what, source

    def __reduce__(self) -> tuple[type, tuple[str, str]]:
        return type(self), self._arguments


class Batch:
    """A batch holds what the families of features share, each part worked out when first needed.

    With `add_source`, a list that lacks its source gets it as a last hypothesis, with no score and
    no features.
    """

    def __init__(self, lists: Sequence[NBest], *, add_source: bool = False) -> None:
        self._input_lists = lists
        self.sources = [nbest.source for nbest in lists]
        pairs = [(nbest.source, nbest.columns.texts) for nbest in lists]
        self._lacking = [add_source and source not in texts for source, texts in pairs]
        self.texts_by_list = [
            [*texts, source] if lacks else texts
            for (source, texts), lacks in zip(pairs, self._lacking, strict=True)
        ]
        self.sizes = np.fromiter(map(len, self.texts_by_list), np.int64)
        self.offsets = np.append(0, self.sizes.cumsum())
        """List s has rows offsets[s] to offsets[s + 1]."""
        self.list_of_row = np.repeat(np.arange(len(lists)), self.sizes)
        self.ranks = np.arange(self.offsets[-1]) - self.offsets[self.list_of_row]
        self.added = np.zeros(len(self.ranks), np.bool_)
        """Whether each row is a source that was not in its list."""
        self.added[self.offsets[1:][np.array(self._lacking, np.bool_)] - 1] = True

    @cached_property
    def lists(self) -> list[NBest]:
        return [
            nbest.replace(hypotheses=(*nbest.columns, Hypothesis(nbest.source))) if lacks else nbest
            for nbest, lacks in zip(self._input_lists, self._lacking, strict=True)
        ]

    @cached_property
    def hypotheses(self) -> list[Hypothesis]:
        return [hypothesis for nbest in self.lists for hypothesis in nbest.hypotheses]

    @cached_property
    def texts(self) -> list[str]:
        return [*chain.from_iterable(self.texts_by_list)]

    @cached_property
    def _words(self) -> _native.ListColumns:
        """Return the sources and hypotheses as word ids, for native code."""
        return _native.ListColumns([*zip(self.sources, self.texts_by_list, strict=True)])

    @cached_property
    def lengths(self) -> tuple[Indices, Indices]:
        """Return the number of tokens in each source, and in each row."""
        return self._words.lengths()

    @cached_property
    def edits(self) -> _native.EditColumns:
        """Return the proposals, for native code."""
        texts = [*zip(self.sources, self.texts_by_list, strict=True)]
        return _native.EditColumns.pooled(texts, self._words)

    @cached_property
    def without_added(self) -> "Batch":
        """Return it without the added sources. They make no edits, so its proposals are these."""
        batch = Batch(self._input_lists)
        batch.edits = self.edits
        batch._edit_numbers, batch._edit_words = self._edit_numbers, self._edit_words
        return batch

    def with_proposals(self, by_list: list[list[Proposal]]) -> "Batch":
        """Replace the proposals. Any that no hypothesis makes lack ranks, and features of ranks."""
        batch = Batch(self.lists)
        pairs = [[proposal[:2] for proposal in proposals] for proposals in by_list]
        batch.by_list, batch.edits = by_list, _native.EditColumns.given(pairs, batch._words)
        return batch

    @cached_property
    def by_list(self) -> list[list[Proposal]]:
        lists = enumerate(self.lists)
        return [self.edits.of(index, (Edit, Proposal, nbest)) for index, nbest in lists]

    @cached_property
    def proposals(self) -> list[Proposal]:
        return [proposal for proposals in self.by_list for proposal in proposals]

    @cached_property
    def _edit_numbers(self) -> tuple[Indices, Indices]:
        numbers, ranks = self.edits.numbers()
        return np.ascontiguousarray(numbers.T), ranks

    @cached_property
    def list_of_edit(self) -> Indices:
        lists: Indices = self._edit_numbers[0][0]
        return lists

    @property
    def edit_count(self) -> int:
        return len(self.list_of_edit)

    @property
    def spans(self) -> Indices:
        """Return three rows: each edit's start, its end, and how many tokens it writes."""
        return self._edit_numbers[0][1:4]

    @cached_property
    def edit_row_pairs(self) -> tuple[Indices, Indices]:
        """Pair each edit with each row that makes it, sorted by edit and then by row."""
        numbers, ranks = self._edit_numbers
        edits = np.repeat(np.arange(self.edit_count), numbers[4])
        return edits, ranks + self.offsets[self.list_of_edit[edits]]

    @cached_property
    def _first_pairs(self) -> Indices:
        counts = self._edit_numbers[0][4]
        firsts: Indices = counts.cumsum() - counts
        return firsts

    @cached_property
    def best_rows(self) -> Indices:
        """Return, for each edit, the best hypothesis that makes it."""
        return self.edit_row_pairs[1][self._first_pairs]

    @cached_property
    def rival_rows(self) -> Indices:
        """Return, for each edit, the best hypothesis without it, or the last if all make it."""
        edits, rows = self.edit_row_pairs
        positions = np.arange(len(edits)) - self._first_pairs[edits]
        is_leading = self.ranks[rows] == positions
        leading = np.bincount(edits, is_leading, self.edit_count).astype(np.int64)
        lists = self.list_of_edit
        rivals: Indices = self.offsets[lists] + np.minimum(leading, self.sizes[lists] - 1)
        return rivals

    @cached_property
    def _edit_words(self) -> _native.EditWords:
        return _native.EditWords(self.edits)

    @cached_property
    def originals(self) -> list[str]:
        return self._edit_words.joined([ORIGINAL])

    @cached_property
    def replacements(self) -> list[str]:
        return self._edit_words.joined([REPLACEMENT])

    @cached_property
    def types(self) -> list[str]:
        return self._edit_words.joined([TYPE])

    @cached_property
    def scores(self) -> Numbers:
        """Return each row's score. An added source stands just where its list ends."""
        listed = [*chain.from_iterable(nbest.columns.scores for nbest in self._input_lists)]
        scores = np.zeros(len(self.ranks))
        scores[~self.added] = listed
        if np.isnan(scores).any():
            self._require("score", [hypothesis.score is not None for hypothesis in self.hypotheses])
        scores[self.added] = np.where(self.ranks == 0, 0, np.roll(scores, 1))[self.added]
        return _bounded(scores)

    @cached_property
    def weights(self) -> Numbers:
        """Return each row's weight, as its list gives it. An added source has none."""
        weights = np.zeros(len(self.ranks))
        listed = chain.from_iterable(nbest.weights for nbest in self._input_lists)
        weights[~self.added] = np.fromiter(listed, np.float64)
        return weights

    def list_features(self, names: Sequence[str]) -> Numbers:
        """Return a column for each of these features of the lists. An added source has zeros."""
        rows = [_feature_rows(nbest.columns, tuple(names)) for nbest in self._input_lists]
        if None in rows:
            for name in names:
                self._require(f"feature {name}", [name in h.features for h in self.hypotheses])
        values = np.zeros((len(self.ranks), len(names)))
        joined = b"".join(cast(list[bytes], rows))
        values[~self.added] = np.frombuffer(joined).reshape(-1, len(names))
        return _bounded(values)

    def _require(self, what: str, present: Sequence[bool]) -> None:
        """Refuse the batch unless every row that came from a list has this."""
        lacking = np.flatnonzero(~np.array(present, np.bool_) & ~self.added)
        if len(lacking):
            raise LackingError(what, self.sources[self.list_of_row[lacking[0]]])

    def sum_by_row(self, by_edit: Numbers) -> Numbers:
        """Return, for each hypothesis, the sum of the values of its edits."""
        edits, rows = self.edit_row_pairs
        return np.bincount(rows, by_edit[edits], len(self.ranks)).astype(np.float64)

    def shares(self, weights: Numbers) -> Numbers:
        """Return, for each edit, the share of its list's weight in the rows that make it."""
        edits, rows = self.edit_row_pairs
        totals = np.bincount(self.list_of_row, weights, len(self.sources))
        return np.bincount(edits, weights[rows], self.edit_count) / totals[self.list_of_edit]

    def first_of(self, by_row: Numbers) -> Numbers:
        """Return, for each row, the value of its list's first row."""
        firsts: Numbers = by_row[self.offsets[self.list_of_row]]
        return firsts


def _bounded(values: Numbers) -> Numbers:
    values[np.isnan(values)] = 0
    return values.clip(-1e15, 1e15, out=values)


def _feature_rows(hypotheses: Hypotheses, names: tuple[str, ...]) -> bytes | None:
    """Return their values as 64-bit floats, unless one is lacking."""
    if isinstance(hypotheses.features, FeatureBlock) and hypotheses.features.names == names:
        return hypotheses.features.values
    try:
        rows = [*map(itemgetter(*names), (hypothesis.features for hypothesis in hypotheses))]
    except KeyError:
        return None
    return np.array(rows, np.float64).tobytes()
