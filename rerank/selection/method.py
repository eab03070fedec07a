"""What a method is. `pipeline/choice.py` loads one, and `pipeline/loop.py` runs it."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple, Protocol

from rerank.errors import OptionError, UnfitError
from rerank.nbest import NBest
from rerank.nbest.outputs import rank_names
from rerank.registry import COMBINE, SELECT
from rerank.selection.correction import Correction, Decision, Reasons
from rerank.selection.scored import Scored, ScoredLists
from rerank.settings import Setting, settings_of

THRESHOLD = Setting(
    None,
    "Make the edits whose confidence is at least T, from 0 to 1.",
    metavar="T",
    least=0,
    most=1,
)
PRECISION = Setting(
    None,
    "Make as many edits as leaves a share P of them right, as on the model's dev set.",
    metavar="P",
    least=0,
    most=1,
)
BETA = Setting(
    None,
    "Use the threshold that suits the F-score of this beta.",
    metavar="B",
    least=0,
    only=[COMBINE],
)
OF_CORRECT = {
    "threshold": THRESHOLD._replace(kind=float),
    "precision": PRECISION._replace(kind=float),
}
"""The job correct has these of its method's settings. Its model chooses the method."""


class Parts(Protocol):
    """A model, as far as a method needs it."""

    def __contains__(self, name: str) -> bool: ...

    def part(self, name: str) -> Any:
        """Return what was trained under this name, or raise `MissingPartError`."""


class Request(NamedTuple):
    """What a method is asked to do, apart from its own settings."""

    job: str = SELECT
    model: Parts | None = None
    must_use: bool = False
    """Whether the model was given for this job, so that leaving it unused is a mistake."""
    method: str | None = None
    """The name of the method, if the user gave one."""
    k: int | None = None
    """How many of each list's best to use. By default all, or as many as a model learnt from."""
    jobs: int | None = None
    device: str | None = None
    """Where a verifier is to run, if not on the CPU."""

    def part(self, name: str) -> Any:
        if self.model is None:
            user = f"`method` {self.method}" if self.method else "the classifier"
            fix = f"give `model`; `rerank train {name}` makes one"
            raise OptionError(f"{user} needs a model: {fix}")
        return self.model.part(name)


@dataclass(kw_only=True)
class Method(ABC):
    """A way to choose a correction from a list. Its fields that are a `setting` become flags."""

    model_jobs: ClassVar[Collection[str]] = ()
    """The jobs in which it can use a model."""

    needs_model: ClassVar[bool] = False
    """Whether it cannot do without one."""

    name: str = ""
    request: Request = Request()  # noqa: RUF009
    systems: Sequence[str] = ()
    """The systems that it was trained to combine."""
    verifies: bool = False
    """Whether it runs a verifier."""
    notice: str | None = None
    """A warning to give when it is first used."""

    @classmethod
    def settings(cls, job: str) -> dict[str, Setting]:
        return settings_of(cls, job)

    @classmethod
    def takes_model(cls, job: str) -> bool:
        return job in cls.model_jobs

    @classmethod
    def build(cls, name: str, request: Request, options: Mapping[str, Any]) -> "Method":
        return cls(name=name, request=request, **options).load()

    def load(self) -> "Method":
        """Return the method with what it needs from the model, or another that stands in for it."""
        return self

    @property
    def adapts(self) -> bool:
        """Tell whether `start` needs a sample. Such a run stays in one process."""
        return False

    @property
    def least_sample(self) -> int:
        """Return the number of lists that this sample must have, however large they are."""
        return 0

    @property
    def suits_processes(self) -> bool:
        """Tell whether a long run would be quicker in several processes."""
        return True

    def start(self, sample: Sequence[NBest]) -> "Method":
        """Return the method for one run, of which these are the first lists if it `adapts`."""
        return self

    def weigh(self, nbest: NBest) -> NBest:
        """Give a list's systems their votes. A model of ranks has learnt weights of its own."""
        if nbest.systems and self.systems and tuple(self.systems) == rank_names(len(self.systems)):
            return nbest.replace(systems=nbest.systems._replace(weights=None))
        return nbest

    def check(self, nbest: NBest) -> None:
        """Raise `UnfitError` unless it was trained on these systems, or on none."""
        if self.systems and {*nbest.names} != {*self.systems}:
            expected, actual = ", ".join(self.systems), ", ".join(nbest.names) or "no names"
            raise UnfitError(
                f"the model combines {expected}, but was given {actual};"
                " give those systems by name, train a combiner for these, or use no model"
            )

    def prepare(self, nbest: NBest) -> NBest:
        """Return the list as it is to be scored. This and `score` may raise `UnfitError`."""
        return nbest.top(self.request.k)

    @abstractmethod
    def score(self, lists: Sequence[NBest]) -> ScoredLists:
        """Give each edit a confidence. Those of one list must not depend on the other lists."""

    @abstractmethod
    def select(self, lists: ScoredLists) -> Sequence[Correction]:
        """Choose a correction for each list. One may have no hypotheses, or no edits."""

    @property
    def gives_lists(self) -> bool:
        """Tell whether its result is the list that `decide` gives, and not a correction."""
        return False

    def decide(self, lists: ScoredLists) -> list[Decision]:
        return [*map(Decision, self.select(lists), lists.records)]

    @property
    def least_confidence(self) -> float | None:
        """Return the confidence at which `select` makes an edit, if it goes by one."""
        return None

    def as_shown(self, scored: Scored) -> Scored:
        """Return the list with the confidences to show beside an edit's alternatives."""
        return scored

    def explain(self, lists: Sequence[NBest]) -> Sequence[Reasons]:
        return [{}] * len(lists)

    def finish(self) -> None:  # noqa: B027 (Few have anything to say.)
        """Give any warnings about the whole run."""
