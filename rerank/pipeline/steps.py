"""A pipeline's steps, in one process: tokenise, generate, decide, and give the text back."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import tee, zip_longest
from typing import TYPE_CHECKING, Any, NamedTuple, cast

from rerank.combine import Correction
from rerank.combine.method import Decision, Method
from rerank.combine.passes import System
from rerank.combine.stages import OFF, add_confusion_edits, in_stages, with_confusion_output
from rerank.errors import InputError, RerankError, located
from rerank.generate import Generator
from rerank.generate.prompted import Prompted
from rerank.language import Language
from rerank.language.raw_sentence import RawSentence
from rerank.nbest import NBest
from rerank.nbest.outputs import RANKS, Outputs, as_list, as_outputs, rank_names, with_weights
from rerank.pipeline import ordinary_text
from rerank.pipeline.corrected_text import CorrectedText
from rerank.pipeline.options import Options
from rerank.pipeline.prompting import prompted_lists
from rerank.pipeline.spreading import Workers
from rerank.registry import COMBINE, SELECT
from rerank.text import AnnotatedSentence
from rerank.text.sentences import MAX_TOKENS

if TYPE_CHECKING:
    from rerank.confusion import Confusion

_USUAL_K = 10


class Result(NamedTuple):
    decision: Decision
    """In tokens. Where the job is to give lists, it only holds the list."""
    sentence: RawSentence | None
    """The ordinary text that it is about."""

    def as_correction(self) -> Correction | CorrectedText:
        correction = self.decision.correction
        if not self.sentence:
            return correction
        return ordinary_text.restore_correction(self.sentence, correction)

    def as_list(self) -> NBest:
        nbest = self.decision.nbest
        return ordinary_text.restore_list(self.sentence, nbest) if self.sentence else nbest


@dataclass
class Steps:
    options: Options
    method: Method | None
    language: Language | None = None
    """Of ordinary text. With none, the text is tokenised already."""
    generator: Generator | None = None
    confusion: "Confusion | None" = None
    stage: str = OFF
    passes: Callable[[System], System] | None = None
    """Adds a model's later passes to its first."""
    is_starter: bool = False
    workers: Workers = Workers()  # noqa: RUF009

    def results(
        self, items: Iterable[Any], first: int = 0, *, explain: bool = False
    ) -> Iterator[Result]:
        """One for each item, in order. `first` is how many came before, for messages."""
        waiting: deque[Sequence[RawSentence]] = deque()
        gold: deque[AnnotatedSentence] = deque()
        written: dict[str, RawSentence] = {}

        def tokenised() -> Iterator[NBest]:
            for number, item in enumerate(items, first + 1):
                given, answer = item if self.options.gold else (item, None)
                nbest = self._as_list(given)
                if self.language:
                    with located(f"sentence {number}"):
                        sentences, nbest = ordinary_text.tokenize_list(nbest, self.language)
                        if answer is not None:
                            answer = ordinary_text.tokenize_gold(sentences[0], answer)
                    waiting.append(sentences)
                    if isinstance(self.generator, Prompted):
                        written[nbest.source] = sentences[0]
                if answer:
                    gold.append(answer)
                yield nbest

        answers = iter(gold.popleft, None) if self.options.gold else None
        for decision in self.decide(
            tokenised(), answers, written, consider=explain, explain=explain
        ):
            yield Result(
                decision, self._found(waiting.popleft(), decision) if self.language else None
            )

    def decide(
        self,
        lists: Iterable[NBest],
        gold: Iterable[AnnotatedSentence] | None = None,
        written: dict[str, RawSentence] | None = None,
        **detail: bool,
    ) -> Iterator[Decision]:
        """From lists in tokens, which are empty if they are to be generated.

        `written` has the ordinary text of their sources, for a generator that reads such text.
        """
        written = {} if written is None else written
        method, job, confusion = self.method, self.options.job, self.confusion
        sources = (nbest.source for nbest in lists)
        if not method:
            return map(_holding, self._generated(sources, written))
        if self.generator:

            def system(some: Iterable[str]) -> Iterator[Decision]:
                return method.decide(self._generated(some, written), None, **detail)

            whole = self.passes(system) if self.passes else system
            return in_stages(lambda: cast("Confusion", confusion), self.stage, whole, sources)
        if confusion and job == COMBINE:
            lists = map(as_list, with_confusion_output(confusion, map(as_outputs, lists)))
        if k := self.options.nbest:
            from rerank.combine.selectors.memt import search_lists

            return map(_holding, search_lists(method, lists, k))
        decisions = method.decide(lists, gold, **detail)
        return (
            add_confusion_edits(confusion, decisions) if confusion and job == SELECT else decisions
        )

    def _as_list(self, given: str | NBest | Outputs) -> NBest:
        if isinstance(given, str) != bool(self.generator):
            raise InputError(
                f"{self.options.job} takes {'sentences' if self.generator else 'lists'}"
            )
        if isinstance(given, str):
            return NBest(given, ())
        if self.options.job != COMBINE:
            return as_list(given)
        systems, weights = list(self.method.systems if self.method else ()), self.options.weights
        if isinstance(given, NBest):
            size = self.options.k or len(systems) or RANKS
            given = as_outputs(given) if given.systems else Outputs.from_list(given, size)
        if systems and systems == rank_names(len(systems)):  # It has learnt weights of its own.
            given = given._replace(weights=None)
        return (given if weights is None else with_weights(given, weights)).as_list()

    def _generated(
        self, sources: Iterable[str], written: dict[str, RawSentence]
    ) -> Iterator[NBest]:
        assert self.generator
        if isinstance(self.generator, Prompted):
            k, clean = self.options.k or _USUAL_K, self.options.clean
            yield from prompted_lists(self.generator, sources, k, written, clean)
            return
        sources, again = tee(sources)
        for source, nbest in zip_longest(
            again, self.generator.nbest(sources, self.options.k or _USUAL_K)
        ):
            if nbest is None or source is None or nbest.source.split() != source.split():
                name = type(self.generator).__name__
                raise RerankError(
                    f"the generator {name} must give one list for each source, in order"
                )
            yield _within_limit(nbest) if self.method else nbest

    def _found(self, sentences: Sequence[RawSentence], decision: Decision) -> RawSentence:
        """The first with the tokens that were corrected. With none, they stand for themselves."""
        assert self.language
        source = decision.correction.source
        found = (sentence for sentence in sentences if sentence.source == source)
        return next(found, None) or RawSentence(source, self.language)


def _within_limit(nbest: NBest) -> NBest:
    """Corrections can take a very long sentence past the limit of tokens."""
    if len(nbest.source) < MAX_TOKENS:
        return nbest
    fitting = (own for own in nbest.hypotheses if own.text.count(" ") < MAX_TOKENS)
    return nbest._replace(hypotheses=tuple(fitting))


def _holding(nbest: NBest) -> Decision:
    return Decision(Correction(nbest.source, ()), nbest)
