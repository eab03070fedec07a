"""The whole systems on text that they were not tuned for, beside published ones."""

from collections.abc import Iterator

from recipes.bench import Bench
from recipes.datasets import titles
from recipes.results import Cell, Result, installed_errant
from recipes.tables import systems, verifier
from rerank.metrics import M2, Gleu, Metric
from rerank.text import AnnotatedSentence

_TESTS = ("jfleg", "bea-dev", "cweb-g", "cweb-s")
NEEDS = (*_TESTS, "jfleg-references", "fce", "wi", "conll13", "native", "esc-dev")
_ON_JFLEG = {
    "Chollampatt and Ng (2018)": 57.47,
    "Junczys-Dowmunt et al. (2018)": 59.9,
    "Grundkiewicz and Junczys-Dowmunt (2018)": 61.50,
}


def tables(bench: Bench) -> Iterator[Result]:
    corpora = bench.data.present("fce", "wi", "nucle", "lang8")
    models = {
        "The starter": None,
        "No encoder": systems.trained(bench, "conll", corpora, "conll13"),
        "With --encoder": verifier.english(bench),
    }
    golds = [_jfleg(bench), *map(bench.data.corpus, _TESTS[1:])]
    metrics: list[Metric] = [Gleu(), installed_errant() or M2(), M2(), M2()]
    rows: list[list[Cell]] = []
    for name, model in models.items():
        rows.append([name])
        for test, metric, gold in zip(_TESTS, metrics, golds, strict=True):
            texts = bench.run("correct", model, [sentence.source for sentence in gold])
            score = metric.score(texts, gold)
            rows[-1] += score[:3] if test.startswith("cweb") else [score.score]
    for name, texts in bench.data.outputs("esc-dev").items():
        rows.append([name, None, metrics[1].score(texts, golds[1]).score, *[None] * 6])
    rows += ([f"Published: {name}", gleu, *[None] * 7] for name, gleu in _ON_JFLEG.items())
    headings = [f"{titles(test)}, {own.label}" for test, own in zip(_TESTS, metrics, strict=True)]
    yield Result(
        "other-tests",
        "Other test sets",
        ["", *headings[:3], "P", "R", headings[3], "P", "R"],
        rows,
        f"{titles(*corpora, 'native')}, with CoNLL-2013 as dev; and others' released outputs",
        "neural systems trained on public corpora, as NLP-progress lists them",
    )


def _jfleg(bench: Bench) -> list[AnnotatedSentence]:
    [sources] = bench.data.texts("jfleg")
    references = zip(*bench.data.texts("jfleg-references"), strict=True)
    return list(map(AnnotatedSentence.from_references, sources, references))
