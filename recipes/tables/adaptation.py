"""The tables of Rozovskaya et al. (2017), on FCE."""

from collections.abc import Collection, Iterator, Sequence
from functools import partial
from itertools import chain

from recipes.bench import Bench
from recipes.results import Cell, Fine, Result, beside, with_published
from recipes.tables import adaptation_figures as paper
from recipes.tables.adapted_task import AdaptedTask
from rerank.confusion import (
    TASKS,
    ErrorStatistics,
    Examples,
    mcnemar,
    score_decisions,
    train_tagger,
)
from rerank.report import confusion_table, line_plot
from rerank.text import read_sentences

WAYS = ("native", "adapted, a tenth", "adapted, all")

_result = partial(
    Result,
    ours="native text and FCE's essays, tested on FCE test",
    published="Rozovskaya et al. (2017), whose perceptron had 2 to 5 million examples of"
    " Wikipedia and news, and whose naive Bayes had the trillion words of Web1T",
)


def tables(bench: Bench) -> Iterator[Result]:
    train, test = bench.data.corpus("fce-essays"), bench.data.corpus("fce-test")
    tagger = train_tagger(bench.treebank)
    native = tagger.read(chain(*map(read_sentences, bench.texts)), bench.jobs)
    learnt, scored = (tagger.read(s.source for s in part) for part in (train, test))
    runs = [
        AdaptedTask(
            Examples.find(native, task).sample(paper.NATIVE_EXAMPLES[task.name]),
            Examples.annotated(learnt, task, train),
            Examples.annotated(scored, task, test),
            [sentence.l1 or "" for sentence in train],
        )
        for task in TASKS.values()
    ]
    for number, run in enumerate(runs, 1):
        table, title = confusion_table(ErrorStatistics.of(run.train)), f"Confusions of {run.name}"
        published = f"Rozovskaya et al. (2017) have this diagonal: {paper.DIAGONALS[run.name]}"
        yield Result(f"adaptation-{number}", title, *table[:2], "FCE's essays", published)
    headings = ["task", "learner", "model", "errors", "P", "R", "F1", "published", "McNemar's p"]
    rows = [row for run in runs for row in _key_rows(run)]
    weights = (f"{run.name} {run.priors_weight:.2f}" for run in runs)
    notes = [f"The weight that dev gave naive Bayes's adapted priors: {', '.join(weights)}."]
    yield _result(
        "adaptation-8", "Adapting to learners' errors", headings, rows, notes=notes, labels=3
    )
    yield _sizes(prepositions := runs[1])
    rows = [
        [learner, *beside([prepositions.f1(m, 3) for m in prepositions.models[learner][:2]], them)]
        for learner, them in paper.TABLE_10.items()
    ]
    headings = ["F1", *with_published(*WAYS[:2])]
    yield _result("adaptation-10", "Prepositions, with three choices", headings, rows)
    yield from _by_language(runs)


def _key_rows(run: AdaptedTask) -> Iterator[list[Cell]]:
    for learner, models in run.models.items():
        native = run.decisions(models[0])
        for way, model, theirs in zip(WAYS, models, paper.TABLE_8[run.name, learner], strict=True):
            score = score_decisions(decisions := run.decisions(model), run.test)
            p_value = Fine(mcnemar(decisions, native, run.test)) if way != WAYS[0] else None
            figures = [score.gold, score.precision, score.recall, score.score, theirs, p_value]
            yield [run.name, learner, way, *figures]


def _sizes(run: AdaptedTask) -> Result:
    found = {
        0: [None, *map(run.f1, run.from_learners())],
        1_000_000: list(map(run.f1, run.three_ways(paper.AP, 1_000_000))),
        5_000_000: list(map(run.f1, run.models[paper.AP])),
    }
    sizes = {size: min(size, run.native.size) for size in found}
    rows = [[f"{sizes[size]:,}", *beside(own, paper.TABLE_9[size])] for size, own in found.items()]
    lines = {
        f"{sizes[size] / 1e6:.1f}M native": [float("nan") if f is None else f for f in own]
        for size, own in found.items()
    }
    return _result(
        "adaptation-9",
        "Prepositions, by the sizes of the data",
        ["native examples", *with_published("no learner data", "a tenth", "all")],
        rows,
        plot=line_plot([0, 10, 100], lines, "Per cent of the learner corpus", "F1"),
    )


def _by_language(runs: Sequence[AdaptedTask]) -> Iterator[Result]:
    found = {run.name: run.by_language() for run in runs}
    result = partial(_result, ours="naive Bayes of native text, cross-validated on FCE's essays")

    def cells(
        run: AdaptedTask, languages: Collection[str], kinds: Sequence[str], them: Sequence[float]
    ) -> list[Cell]:
        scores, p_value = run.compare(found[run.name], languages, kinds)
        return [*beside(scores, them), Fine(p_value)]

    kinds = ["native", "other", "target"]
    headings = [*with_published(*kinds), "p, target against native"]
    rows = [[r.name, *cells(r, paper.TABLE_14, kinds, paper.TABLE_13[r.name])] for r in runs]
    yield result("adaptation-13", "Priors of the writer's language", ["F1", *headings], rows)
    rows = [
        [
            *(run.name, l1, *cells(run, [l1], kinds, published[at])),
            *(run.distance(l1), paper.TABLE_17.get((run.name, l1))),
        ]
        for at, run in enumerate(runs)
        for l1, published in paper.TABLE_14.items()
    ]
    headings = ["F1", "language", *headings, *with_published("distance from the others")]
    yield result("adaptation-14", "Priors, language by language", headings, rows, labels=2)
    kinds = ["native", "target", "related", "unrelated"]
    rows = [[r.name, *cells(r, paper.RELATED, kinds, paper.TABLE_18[r.name])] for r in runs]
    headings = ["F1", *with_published(*kinds), "p, target against native"]
    yield result("adaptation-18", "Priors of related languages", headings, rows)
