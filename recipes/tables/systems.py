"""Whole correctors, as `rerank train system` makes them, and the starter model."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from recipes.bench import Bench
from recipes.datasets import titles
from recipes.results import Cell, Contest, Result
from rerank.metrics import M2
from rerank.pipeline import build_pipeline
from rerank.report import dot_plot
from rerank.system import Model, Plugins, SelectionSettings, train_system
from rerank.text import AnnotatedSentence

TESTS = ("fce-test", "conll14")
_VARYING = ("edits", "ranker", "correct")
_LIST_SIZES = (1, 10, 30, 100)
ON_FCE = {"Yuan et al., FCE alone": 29.92, "Yuan et al., with the CLC": 52.90}
ON_CONLL = {
    "The 2014 winner": 37.33,
    "Hoang et al.": 41.19,
    "Junczys-Dowmunt and Grundkiewicz": 45.95,
    "The same, with Common Crawl": 49.49,
}


def on_fce(bench: Bench) -> Iterator[Result]:
    found = _system(bench, "fce", "Trained on FCE", ["fce"], "fce-dev")
    yield found._replace(
        rows=[*found.rows, *([f"Published: {n}", f, None, None, None] for n, f in ON_FCE.items())],
        published="Yuan et al. (2016), in other tokens; the CLC has two million pairs",
    )


def on_conll(bench: Bench) -> Iterator[Result]:
    corpora = bench.data.present("fce", "wi", "nucle", "lang8")
    found = _system(bench, "conll", f"Trained on {titles(*corpora)}", corpora, "conll13")
    ours = {str(row[0]): float(row[3] or 0) for row in found.rows}
    labels = [*ON_CONLL, *ours]
    dots = {"ours": list(map(ours.get, labels)), "published": list(map(ON_CONLL.get, labels))}
    theirs = ([f"Published: {name}", None, None, f, None] for name, f in ON_CONLL.items())
    yield found._replace(
        rows=[*found.rows, *theirs],
        published="NUCLE with the CLC (the winner) or with Lang-8, and billions of native words",
        plot=dot_plot(labels, dots, "F0.5 on CoNLL-2014"),
    )


def with_confusion(bench: Bench) -> Iterator[Result]:
    title = "Trained on FCE, with classifiers of confusable words"
    yield _system(bench, "fce-confusion", title, ["fce"], "fce-dev", "treebank")


def seeds(bench: Bench) -> Iterator[Result]:
    rows: list[list[Cell]] = []
    for seed in range(2 if bench.data.quick else 5):
        model = trained(bench, f"fce-seed{seed}" if seed else "fce", ["fce"], "fce-dev", seed=seed)
        rows.append([str(seed), model.edit_classifier.threshold])
        for gold in map(bench.data.corpus, TESTS):
            outputs = _by_method(bench, model, gold)
            rows[-1] += [M2().score(outputs[name], gold).score for name in _VARYING]
    headings = [f"{titles(test)}, {name}" for test in TESTS for name in _VARYING]
    ours = f"{titles('fce', 'native')}, with FCE dev as dev, and no parser"
    yield Result("seeds", "The FCE system, by seed", ["seed", "threshold", *headings], rows, ours)


def candidates(bench: Bench) -> Iterator[Result]:
    model, rows = trained(bench, "fce", ["fce"], "fce-dev"), list[list[Cell]]()
    for dev in ("fce-dev", "conll13"):
        gold = bench.data.corpus(dev)
        rows.append([titles(dev)])
        for k in _LIST_SIZES:
            lists = build_pipeline("nbest", model, k=k, jobs=bench.jobs).run(s.source for s in gold)
            chosen = bench.run("select-edits", None, zip(lists, gold, strict=True), gold=True)
            rows[-1].append(M2().score(chosen, gold).recall)
    headings = ["recall", *(f"{k}-best" for k in _LIST_SIZES)]
    ours = f"the oracle's choice of edits from the lists of a decoder of {titles('fce', 'native')}"
    yield Result("candidates", "The gold edits that lists hold", headings, rows, ours)


def trained(
    bench: Bench, name: str, corpora: Sequence[str], dev: str, *tagged: str, seed: int = 0
) -> Model:
    def train(path: Path) -> Model:
        return train_system(
            bench.data.corpus(*corpora),
            bench.data.corpus(dev),
            path,
            native=bench.native,
            treebank=bench.data.files("treebank")[0] if tagged else None,
            selection=SelectionSettings(plugins=Plugins(parser="none")),
            seed=seed,
            jobs=bench.jobs,
        )

    return bench.model(name, [*corpora, dev, "native", *tagged], train)


def _system(
    bench: Bench, name: str, title: str, corpora: Sequence[str], dev: str, *tagged: str
) -> Result:
    model = trained(bench, name, corpora, dev, *tagged)
    rows: dict[str, list[Cell]] = {}
    for test in TESTS:
        outputs = _by_method(bench, model, gold := bench.data.corpus(test))
        contest = Contest(M2(), gold, outputs["1-best"])
        for method, texts in outputs.items():
            rows.setdefault(method, [method]).extend(contest.run(texts))
    return Result(
        f"system-{name}",
        title,
        ["F0.5", *(heading for test in TESTS for heading in (titles(test), "p"))],
        list(rows.values()),
        f"{titles(*corpora, 'native', *tagged)}, with {titles(dev)} as dev, and no parser",
        notes=[
            f"Dev chose the method {model.method}, to which `correct` adds the later passes. The"
            " p-values are paired bootstraps against the 1-best."
        ],
    )


def _by_method(
    bench: Bench, model: Model, gold: Sequence[AnnotatedSentence]
) -> dict[str, list[str]]:
    sources = [sentence.source for sentence in gold]
    lists = list(build_pipeline("nbest", model, jobs=bench.jobs).run(sources))
    return {
        "1-best": [nbest.best for nbest in lists],
        "edits": bench.run("select-edits", model, lists, method="classifier"),
        "ranker": bench.run("rank", model, lists, method="model"),
        "correct": bench.run("correct", model, sources),
    }


def starter(bench: Bench) -> Iterator[Result]:
    rows: list[list[Cell]] = []
    for test in [*TESTS, *bench.data.present("cweb-g", "cweb-s")]:
        gold = bench.data.corpus(test)
        score = M2().score(bench.run("correct", None, (s.source for s in gold)), gold)
        rows.append([titles(test), score.precision, score.recall, score.score])
    yield Result("starter", "The starter model", ["", "P", "R", "F0.5"], rows, "no corpus")
