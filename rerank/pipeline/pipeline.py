"""A job that is ready to run on any number of sentences."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import Any, TypeAlias, TypeVar

from rerank.cluster import PerProcess
from rerank.combine.method import Decision
from rerank.errors import InputError, OptionError
from rerank.nbest import NBest
from rerank.nbest.lists import unpacked
from rerank.pipeline import documents
from rerank.pipeline.options import Options
from rerank.pipeline.spreading import spread
from rerank.pipeline.steps import Result, Steps
from rerank.pipeline.writing import format_results
from rerank.progress import track
from rerank.registry import CORRECT, NBEST

R = TypeVar("R")
_Work: TypeAlias = Callable[[Steps, Iterable[Any], int], Iterable[R]]


class Pipeline:
    """Get one from `build_pipeline`. Its results come lazily and in order, on any number of cores.

    An item is a sentence for "nbest" and "correct", and else an `NBest` or `Outputs`. With the
    option `gold`, it is a pair of that and its `AnnotatedSentence`, or with `raw` its references.
    """

    def __init__(self, steps: PerProcess[Steps]) -> None:
        self._shared, self._steps = steps, steps.get()

    @property
    def method(self) -> str | None:
        """The name of the method that was chosen."""
        return self._steps.method.name if self._steps.method else None

    @property
    def systems(self) -> Sequence[str]:
        """Those that the method was trained to combine."""
        return self._steps.method.systems if self._steps.method else ()

    def run(self, items: Iterable[Any]) -> Iterator[Any]:
        """For each a `Correction`, or with `raw` a `CorrectedText`; for lists, an `NBest`."""
        return self._spread(_values, items)

    def write(self, items: Iterable[Any], to: str) -> Iterator[str]:
        """The same, in a format of the command's `--to`."""
        label = "decoding" if self._steps.options.job == NBEST else "correcting"
        return iter(track(self._spread(partial(format_results, to), items), label))

    def explain(self, items: Iterable[Any]) -> Iterator[Decision]:
        """In tokens, each with the edits that were considered and the features that decided."""
        decisions = (result.decision for result in self._steps.results(items, explain=True))
        return (
            own._replace(nbest=unpacked(own.nbest), considered=[*own.considered])
            for own in decisions
        )

    def correct_texts(self, texts: Iterable[Iterable[str]]) -> Iterator[documents.CorrectedPassage]:
        """Ordinary texts, each as lines with their ends. The passages' sources are those lines."""
        return self._correct_texts(texts, alternatives=True)

    def _correct_texts(
        self, texts: Iterable[Iterable[str]], *, alternatives: bool
    ) -> Iterator[documents.CorrectedPassage]:
        if not (self._steps.language and self._steps.options.job == CORRECT):
            raise OptionError("whole texts are for the job correct, with `raw`")
        passages = documents.place_passages(texts, self._steps.language)
        checked = documents.expecting_english(passages) if self._steps.is_starter else passages
        return self._spread(partial(documents.correct_passages, alternatives), checked)

    def _spread(self, work: _Work[R], items: Iterable[Any]) -> Iterator[R]:
        if isinstance(items, str):
            raise InputError("expected a list of sentences or of lists, but was given one string")
        method, options = self._steps.method, self._steps.options
        said = method.said if method else set()
        if method:
            method.warn(method.notice)
        task, size = partial(_on, self._shared, work), partial(_size, options)
        if method and method.adapt:  # It must see the whole run as one.
            yield from task(items, 0)
        else:
            yield from spread(task, items, size, self._steps.workers, said)
        if method:
            method.selector.finish()


def _on(steps: PerProcess[Steps], work: _Work[R], items: Iterable[Any], first: int) -> Iterable[R]:
    return work(steps.get(), items, first)


def _values(steps: Steps, items: Iterable[Any], first: int) -> Iterator[object]:
    results = steps.results(items, first)
    if steps.options.gives_lists:
        return (unpacked(result.as_list()) for result in results)
    return map(Result.as_correction, results)


def _size(options: Options, item: Any) -> int:
    """About how many hypotheses it has, or will have."""
    if isinstance(item, documents.PlacedPassage):
        return len(item.passage.sentences) * (options.k or 10)
    given = item[0] if options.gold else item
    return len(given.hypotheses) if isinstance(given, NBest) else options.k or 0
