"""Some n-best lists, seen as rows of hypotheses and as rows of edits."""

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
            f"the model needs each hypothesis's {what}, but the list for {quote(source)} lacks it"
        )
        self.problem = f"the list for {quote(source)} lacks the {what}"
        self._given = what, source

    def __reduce__(self) -> tuple[type, tuple[str, str]]:
        return type(self), self._given


class Batch:
    """What the families of features share, each part worked out when it is first needed.

    With `add_source`, a list that lacks its source gets it as a last hypothesis, with no score and
    no features.
    """

    def __init__(self, lists: Sequence[NBest], *, add_source: bool = False) -> None:
        self._given = lists
        self.sources = [nbest.source for nbest in lists]
        given = [nbest.hypotheses.texts for nbest in lists]
        pairs = list(zip(self.sources, given, strict=True))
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
            nbest.replace(hypotheses=(*nbest.hypotheses, Hypothesis(nbest.source)))
            if lacks
            else nbest
            for nbest, lacks in zip(self._given, self._lacking, strict=True)
        ]

    @cached_property
    def hypotheses(self) -> list[Hypothesis]:
        return [hypothesis for nbest in self.lists for hypothesis in nbest.hypotheses]

    @cached_property
    def texts(self) -> list[str]:
        return [*chain.from_iterable(self.texts_by_list)]

    @cached_property
    def _words(self) -> _native.ListColumns:
        """The sources and hypotheses as word ids, for native code."""
        return _native.ListColumns([*zip(self.sources, self.texts_by_list, strict=True)])

    @cached_property
    def lengths(self) -> tuple[Indices, Indices]:
        """In tokens: of each source, and of each row."""
        return self._words.lengths()

    @cached_property
    def edits(self) -> _native.EditColumns:
        """The proposals, for native code."""
        texts = [*zip(self.sources, self.texts_by_list, strict=True)]
        return _native.EditColumns.pooled(texts, self._words)

    @cached_property
    def as_given(self) -> "Batch":
        """Without the added sources. They make no edits, so the proposals are the same."""
        batch = Batch(self._given)
        batch.edits = self.edits
        batch._edit_numbers, batch._edit_words = self._edit_numbers, self._edit_words
        return batch

    def with_proposals(self, by_list: list[list[Proposal]]) -> "Batch":
        """Those that no hypothesis makes have no ranks, nor the features that need them."""
        batch = Batch(self.lists)
        pairs = [[proposal[:2] for proposal in proposals] for proposals in by_list]
        batch.by_list, batch.edits = by_list, _native.EditColumns.given(pairs, batch._words)
        return batch

    @cached_property
    def by_list(self) -> list[list[Proposal]]:
        of = self.edits.of
        return [of(index, (Edit, Proposal, nbest)) for index, nbest in enumerate(self.lists)]

    @cached_property
    def proposals(self) -> list[Proposal]:
        return [proposal for found in self.by_list for proposal in found]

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
        """Three rows: each edit's start, its end, and the number of tokens that it writes."""
        return self._edit_numbers[0][1:4]

    @cached_property
    def made(self) -> tuple[Indices, Indices]:
        """Each edit with each row that makes it, sorted by edit and then by row."""
        numbers, ranks = self._edit_numbers
        edits = np.repeat(np.arange(self.edit_count), numbers[4])
        return edits, ranks + self.offsets[self.list_of_edit[edits]]

    @cached_property
    def _first_made(self) -> Indices:
        counts = self._edit_numbers[0][4]
        firsts: Indices = counts.cumsum() - counts
        return firsts

    @cached_property
    def best_rows(self) -> Indices:
        """For each edit, the best hypothesis that makes it."""
        return self.made[1][self._first_made]

    @cached_property
    def rival_rows(self) -> Indices:
        """For each edit, the best hypothesis that does not make it; if all do, the last."""
        edits, rows = self.made
        places = np.arange(len(edits)) - self._first_made[edits]
        leading = np.bincount(edits, self.ranks[rows] == places, self.edit_count).astype(np.int64)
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
        """Of each row. An added source stands just where its list ends."""
        given = [*chain.from_iterable(nbest.hypotheses.scores for nbest in self._given)]
        scores = np.zeros(len(self.ranks))
        scores[~self.added] = given
        if np.isnan(scores).any():
            self.require(
                "score", np.array([h.score is not None for h in self.hypotheses], np.bool_)
            )
        scores[self.added] = np.where(self.ranks == 0, 0, np.roll(scores, 1))[self.added]
        return _bounded(scores)

    @cached_property
    def weights(self) -> Numbers:
        """Of each row, as its list gives them. An added source has none."""
        weights = np.zeros(len(self.ranks))
        weights[~self.added] = np.fromiter(chain(*(n.weights for n in self._given)), np.float64)
        return weights

    def given_features(self, names: Sequence[str]) -> Numbers:
        """A column for each of these, which came with the lists. An added source has zeros."""
        rows = [_feature_rows(nbest.hypotheses, tuple(names)) for nbest in self._given]
        if None in rows:
            for name in names:
                self.require(
                    f"feature {name}", np.array([name in h.features for h in self.hypotheses])
                )
        values = np.zeros((len(self.ranks), len(names)))
        values[~self.added] = np.frombuffer(b"".join(cast(list[bytes], rows))).reshape(
            -1, len(names)
        )
        return _bounded(values)

    def require(self, what: str, present: NDArray[np.bool_]) -> None:
        """Refuse the batch unless every row that came from a list has this."""
        if len(lacking := np.flatnonzero(~present & ~self.added)):
            source = self.sources[self.list_of_row[lacking[0]]]
            raise LackingError(what, source)

    def sum_by_row(self, by_edit: Numbers) -> Numbers:
        """For each hypothesis, the sum of the values of its edits."""
        edits, rows = self.made
        return np.bincount(rows, by_edit[edits], len(self.ranks)).astype(np.float64)

    def shares(self, weights: Numbers) -> Numbers:
        """Return, for each edit, the share of its list's weight in the rows that make it."""
        edits, rows = self.made
        totals = np.bincount(self.list_of_row, weights, len(self.sources))
        return np.bincount(edits, weights[rows], self.edit_count) / totals[self.list_of_edit]

    def first_of(self, by_row: Numbers) -> Numbers:
        """For each row, the value of its list's first row."""
        firsts: Numbers = by_row[self.offsets[self.list_of_row]]
        return firsts


def _bounded(values: Numbers) -> Numbers:
    values[np.isnan(values)] = 0
    return values.clip(-1e15, 1e15, out=values)


def _feature_rows(hypotheses: Hypotheses, names: tuple[str, ...]) -> bytes | None:
    """Their values as 64-bit floats, unless one is lacking."""
    if isinstance(hypotheses.features, FeatureBlock) and hypotheses.features.names == names:
        return hypotheses.features.values
    try:
        rows = [*map(itemgetter(*names), (own.features for own in hypotheses))]
    except KeyError:
        return None
    return np.array(rows, np.float64).tobytes()
