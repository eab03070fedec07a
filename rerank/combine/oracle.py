"""An oracle makes the best choice from a list, knowing the answer."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import combinations

from rerank import metrics
from rerank.combine.agreement import ByAgreement
from rerank.errors import InputError, OptionError
from rerank.registry import METRICS, RANK
from rerank.selection.correction import Correction, ScoredEdit
from rerank.selection.scored import Scored, ScoredLists
from rerank.settings import setting

_PERFECT = (100, 0)
_NEAR = 1
_MOST_PAIRED = 40
"""How many of the first edits are also tried two at a time."""


@dataclass(kw_only=True)
class Oracle(ByAgreement):
    """This makes the best possible choice, knowing the gold edits.

    Of equal hypotheses it takes the first. To select edits it starts from that one, and climbs by
    adding or dropping one edit, or two close ones, at a time.
    """

    gold: bool = setting(False)
    """Whether each list comes with its gold edits."""
    metric: "metrics.Metric | str" = setting(
        "m2", "The metric that says which correction is better.", kind=METRICS
    )

    def load(self) -> "Oracle":
        if not self.gold:
            raise OptionError("`method` oracle needs `gold`")
        return self

    def select(self, lists: ScoredLists) -> list[Correction]:
        from rerank.metrics.merits import merits
        from rerank.metrics.naming import make_metric

        metric = make_metric(self.metric) if isinstance(self.metric, str) else self.metric
        corrections = []
        for nbest, proposals, _, _ in lists:
            if not nbest.gold:
                raise InputError("an oracle needs each list paired with its gold edits")
            judge = partial(merits, metric, nbest.gold)
            texts = nbest.columns.texts or [nbest.source]
            keys, sure = judge(texts), Scored(nbest, proposals, [1.0] * len(proposals))
            best = sure.correction_to(texts[keys.index(max(keys))])
            if self.request.job != RANK and max(keys) != _PERFECT:
                best = _climb(best, sure.edits(), judge)
            corrections.append(best)
        return corrections


def _climb(
    start: Correction,
    offered: Sequence[ScoredEdit],
    judge: Callable[[list[str]], list[tuple[float, float]]],
) -> Correction:
    source, chosen = start
    pairs = combinations(sorted(offered[:_MOST_PAIRED]), 2)
    neighbours = [(a, b) for a, b in pairs if b.edit.start <= a.edit.end + _NEAR]
    while True:
        options = [chosen, *(_toggled(chosen, scored) for scored in offered)]
        options += [_toggled(_toggled(chosen, first), second) for first, second in neighbours]
        keys = judge([Correction(source, edits).text for edits in options])
        best = keys.index(max(keys))
        if best == 0:
            return Correction(source, tuple(sorted(chosen)))
        chosen = options[best]


def _toggled(chosen: tuple[ScoredEdit, ...], scored: ScoredEdit) -> tuple[ScoredEdit, ...]:
    others = tuple(other for other in chosen if not other.edit.conflicts(scored.edit))
    return others if any(other.edit == scored.edit for other in chosen) else (*others, scored)
