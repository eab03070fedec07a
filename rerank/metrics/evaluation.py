"""Evaluation of several systems by several metrics in one pass, with tests between them."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from operator import itemgetter
from typing import Any, TypeAlias

from rerank.errors import InputError, log
from rerank.metrics.errant import Errant, ErrantTally
from rerank.metrics.f_score import EditMetric, EditTally
from rerank.metrics.m2 import M2
from rerank.metrics.metric import Metric, Statistics
from rerank.progress import track
from rerank.text import AnnotatedSentence
from rerank.text.scripts import is_mostly_unspaced

Record: TypeAlias = dict[str, Any]
Output: TypeAlias = str | AnnotatedSentence
"""A hypothesis; for ERRANT, it may come as a system's own edits."""


@dataclass(frozen=True, kw_only=True)
class Plan:
    """What to find out besides each system's score."""

    intervals: bool = False
    baseline: int | None = None
    """The system that the others are tested against."""
    by_type: bool = False
    by_sentence: bool = False
    samples: int = 1000
    seed: int = 0


class Run:
    """One system under one metric."""

    def __init__(self, name: str, metric: Metric, plan: Plan) -> None:
        if plan.by_type and not isinstance(metric, EditMetric):
            raise InputError(f"{metric.name} has no types of error; m2 and errant have")
        self.metric = metric
        self._plan = plan
        self._tally = (
            metric.tally(by_type=plan.by_type) if isinstance(metric, EditMetric) else metric.tally()
        )
        self._tally.name = name
        self._saw_text = False
        self._names: list[Record] = []
        self.rows: list[Statistics] = []
        self.sentence_scores: list[float] = []

    def add(self, index: int, sentence: AnnotatedSentence, output: Output) -> None:
        plan, tally = self._plan, self._tally
        if isinstance(output, str):
            row = tally.add(sentence, output)
            if isinstance(tally, ErrantTally) and not is_mostly_unspaced(sentence.source):
                self._saw_text = True
        elif isinstance(tally, ErrantTally):
            row = tally.add_edits(sentence, output)
        else:
            raise InputError(f"{tally.name}: {self.metric.name} scores sentences, not edits")
        if plan.intervals or plan.by_sentence or plan.baseline is not None:
            self.rows.append(row)
            self._names.append(
                {"id": index if sentence.id is None else sentence.id, "number": index + 1}
            )
        if plan.by_sentence or plan.baseline is not None:
            if self.metric.smoothed and isinstance(output, str):
                self.sentence_scores += self.metric.sentence_scores(sentence, [output])
            else:  # An F-score is then against the annotator that the corpus score chose.
                self.sentence_scores.append(self.metric.summarize(row).score)

    def record(self, fields: Record) -> Record:
        signature = self.metric.signature
        if isinstance(self.metric, Errant) and self._saw_text:
            signature += f"|{self.metric.annotator_signature}"
        return {
            "hypothesis": self._tally.name,
            "metric": self.metric.name,
            **fields,
            "signature": signature,
        }

    def total(self) -> Record:
        return self._tally.score()._asdict()

    def types(self) -> Iterator[Record]:
        types = self._tally.by_type() if isinstance(self._tally, EditTally) else {}
        for name, score in types.items():
            fields = ("recall", "correct", "gold") if isinstance(self.metric, M2) else score._fields
            yield {"type": name} | {field: getattr(score, field) for field in fields}

    def sentences(self) -> Iterator[Record]:
        for names, row, score in zip(self._names, self.rows, self.sentence_scores, strict=True):
            yield {**names, **self.metric.summarize(row)._asdict(), "score": score}


def annotated(rows: Iterable[Any], key: Any = lambda row: row) -> Iterator[tuple[int, Any]]:
    """Yield each row with its index, except those whose sentence nobody could annotate."""
    left_out = 0
    for index, row in enumerate(rows):
        if key(row).annotations:
            yield index, row
        else:
            left_out += 1
    if left_out:
        log.info("%d sentences could not be annotated, and are not scored", left_out)


def evaluate(
    rows: Iterable[Sequence[Any]], names: Sequence[str], metrics: Sequence[Metric], plan: Plan
) -> list[Record]:
    """Return a record for each system and metric; or by the plan, for each type or sentence.

    A row is a gold sentence and then each system's `Output`.
    """
    runs = [[Run(name, metric, plan) for metric in metrics] for name in names]
    for index, (sentence, *outputs) in annotated(track(rows, "scoring"), itemgetter(0)):
        for system, output in zip(runs, outputs, strict=True):
            for run in system:
                run.add(index, sentence, output)
    records: list[Record] = []
    for number, system in enumerate(runs):
        for index, run in enumerate(system):
            total = run.total()
            if plan.by_type or plan.by_sentence:
                records += map(run.record, run.types() if plan.by_type else run.sentences())
                continue
            rival = None if plan.baseline in (None, number) else runs[plan.baseline or 0][index]
            if plan.intervals or rival:
                total |= _uncertainty(run, rival, plan)
            records.append(run.record(total))
    return records


def _uncertainty(run: Run, baseline: Run | None, plan: Plan) -> Record:
    from rerank.metrics import significance

    scores = significance.bootstrap(run.metric, run.rows, samples=plan.samples, seed=plan.seed)
    fields: Record = {}
    if plan.intervals:
        fields["interval"] = significance.confidence_interval(scores)
    if baseline:
        others = significance.bootstrap(
            run.metric, baseline.rows, samples=plan.samples, seed=plan.seed
        )
        fields |= {
            "gain": run.total()["score"] - baseline.total()["score"],
            "p_bootstrap": significance.paired_bootstrap(scores, others),
            "p_sign": significance.sign_test(scores, others),
            "p_t": significance.paired_t_test(run.sentence_scores, baseline.sentence_scores),
        }
    return fields | {"samples": plan.samples, "seed": plan.seed}
