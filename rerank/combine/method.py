"""The one path from lists to corrections: propose edits, score them, and select.

Nothing here needs numpy, which takes as long to import as a vote takes to run.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, repeat
from types import MappingProxyType
from typing import NamedTuple, TypeAlias

from rerank.caching import Lazy
from rerank.combine.correction import Correction, ScoredEdit
from rerank.combine.scored import Scored
from rerank.combine.scored_lists import ScoredLists
from rerank.errors import UnfitError, log
from rerank.nbest import NBest
from rerank.nbest.hypotheses import texts_of
from rerank.nbest.lists import with_source
from rerank.nbest.outputs import Outputs, as_list, names_of
from rerank.parallel import batched
from rerank.text import AnnotatedSentence, Edit

LISTS_A_BATCH = 200
_SAMPLE, _A_HYPOTHESIS = 10_000_000, 100
"""The size of the sample that a method adapts to, and what a hypothesis counts beside its text."""

Reasons: TypeAlias = Mapping[Edit, Sequence[tuple[str, float]]]
"""For a sentence's edits, a few features, each with how far it speaks for the edit."""
_Case: TypeAlias = tuple[NBest, AnnotatedSentence | None]


class Scorer(ABC):
    def prepare(self, nbest: NBest, k: int | None) -> NBest:
        """The list as it is to be scored. This and `scored` may raise `UnfitError`."""
        return nbest.top(k)

    @abstractmethod
    def scored(self, lists: Sequence[NBest]) -> Sequence[Scored]:
        """A list's result must not depend on the other lists."""

    def explain(self, lists: Sequence[NBest]) -> Sequence[Reasons]:
        return [{}] * len(lists)

    def as_shown(self, scored: Scored) -> Scored:
        """With the confidences to show beside an edit's alternatives."""
        return scored


class Selector(ABC):
    def __init_subclass__(cls) -> None:
        """An inherited shortcut for batches would bypass a subclass's own `select`."""
        if "select" in vars(cls) and "_select_all" not in vars(cls):
            cls._select_all = Selector._select_all  # type: ignore[method-assign]

    @abstractmethod
    def select(self, scored: Scored) -> Correction: ...

    def _select_all(self, lists: ScoredLists) -> Sequence[Correction]:
        return [*map(self.select, lists)]

    def finish(self) -> None:  # noqa: B027 (Few have anything to say.)
        """After the last list of a run."""


class Decision(NamedTuple):
    correction: Correction
    nbest: NBest
    considered: Sequence[ScoredEdit] = ()
    """Every edit that was proposed, if that was asked for."""
    reasons: Reasons = MappingProxyType({})


@dataclass
class Method:
    scorer: Scorer
    selector: Selector
    k: int | None = None
    systems: Sequence[str] = ()
    """Those that it was trained to combine."""
    fallback: "Method | None" = None
    """For lists of another kind than it was trained on. With none, they are an error."""
    adapt: Callable[[Sequence[NBest]], tuple[Scorer, Selector]] | None = None
    """From the first lists of a run, the scorer and the selector for all of it."""
    name: str = ""
    notice: str | None = None
    """A warning to give when it is first used."""
    said: set[str] = field(default_factory=set)
    """The warnings that it has given."""

    def correct(self, lists: Iterable[NBest | Outputs]) -> Iterator[Correction]:
        yield from (decision.correction for decision in self.decide(lists))
        self.selector.finish()

    def correct_one(
        self, given: NBest | Outputs, gold: AnnotatedSentence | None = None
    ) -> Correction:
        return self._decide([(with_source(as_list(given)), gold)], False, False)[0].correction

    def decide(
        self,
        lists: Iterable[NBest | Outputs],
        gold: Iterable[AnnotatedSentence | None] | None = None,
        *,
        consider: bool = False,
        explain: bool = False,
    ) -> Iterator[Decision]:
        """For each list, with the `considered` edits and the `reasons` if they are asked for."""
        given, method = map(with_source, map(as_list, lists)), self
        self.warn(self.notice)
        sample = first_lists(given) if self.adapt else []
        if self.adapt:
            scorer, selector = self.adapt(sample)
            method = replace(self, scorer=scorer, selector=selector)
        cases = zip(chain(sample, given), gold or repeat(None), strict=False)
        for some in batched(cases, LISTS_A_BATCH):
            yield from method._decide(some, consider, explain)

    def check(self, nbest: NBest) -> None:
        if self.systems and {*names_of(nbest)} != {*self.systems}:
            expected, found = ", ".join(self.systems), ", ".join(names_of(nbest)) or "no names"
            raise UnfitError(f"the model combines {expected}, but was given {found}")

    def _decide(self, cases: Sequence[_Case], consider: bool, explain: bool) -> list[Decision]:
        try:
            for nbest, _ in cases if self.systems else ():
                self.check(nbest)
            lists = [self.scorer.prepare(nbest, self.k) for nbest, _ in cases]
            found = self.scorer.scored(lists)
        except UnfitError as error:
            if not self.fallback:
                raise
            if half := len(cases) // 2:  # Only those lists fall back, whatever their batch.
                halves = (cases[:half], cases[half:])
                return [each for some in halves for each in self._decide(some, consider, explain)]
            remedy = f"such lists get the untrained method {self.fallback.name}"
            if not any(message.endswith(remedy) for message in tuple(self.said)):
                self.warn(f"{error}; {remedy}")
            return self.fallback._decide(cases, consider, explain)
        given = [nbest for nbest, _ in cases]
        if isinstance(found, ScoredLists) and found.is_unread() and not any(g for _, g in cases):
            found.given = given
            corrections = self.selector._select_all(found)
        else:
            for scored, case in zip(found, cases, strict=True):
                scored.given, scored.gold = case
            corrections = [*map(self.selector.select, found)]
        decisions = [*map(Decision, corrections, given)]
        if consider:
            decisions = [*map(self._considered, decisions, found)]
        if explain:
            pairs = zip(decisions, self.scorer.explain(lists), strict=True)
            return [decision._replace(reasons=reasons) for decision, reasons in pairs]
        return decisions

    def _considered(self, decision: Decision, scored: Scored) -> Decision:
        if (shown := self.scorer.as_shown(scored)) is not scored:
            decision = decision._replace(correction=shown.as_text(decision.correction.text))
        return Decision(decision.correction, decision.nbest, Lazy(shown.edits))

    def warn(self, message: str | None) -> None:
        if message and message not in self.said:
            self.said.add(message)
            log.warning("%s", message)


def first_lists(lists: Iterable[NBest]) -> list[NBest]:
    """A sample of bounded size. No more is read than it holds."""
    sample, size = [], 0
    for nbest in lists:
        sample.append(nbest)
        size += _A_HYPOTHESIS + sum(
            len(text) + _A_HYPOTHESIS for text in texts_of(nbest.hypotheses)
        )
        if size >= _SAMPLE:
            break
    return sample
