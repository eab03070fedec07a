"""What each part of the decoder adds (Grundkiewicz 2017, chapters 5 and 6).

As there, systems are tuned on four folds of the training data, and tested on both CoNLL sets.
"""

import time
from collections.abc import Iterator
from functools import lru_cache
from itertools import chain, islice
from typing import Any

from recipes.bench import Bench
from recipes.datasets import titles
from recipes.results import Cell, Result, beside, with_published
from recipes.tables.ablation_rows import TABLE_6_1, TABLES, Row
from rerank.confusion import TASKS, ErrorStatistics, Examples, add_noise, train_tagger
from rerank.decoder import AlignedCorpus, PhraseTemplates, train_phrase_classifier
from rerank.metrics import M2
from rerank.report import dot_plot, line_plot
from rerank.system import DecoderSettings, TrainingData, choose_features
from rerank.text import AnnotatedSentence, read_sentences

HELD_OUT, ERROR_RATE = 6000, 0.15
NOISY_PAIRS, INFLATION = 100_000, 0.9
PUBLISHED = "Grundkiewicz (2017), trained on NUCLE, Lang-8 and 3 billion words of Wikipedia"


def dense(bench: Bench) -> Iterator[Result]:
    yield Ablations(bench, tags=True).table("5.7")


def tuning(bench: Bench) -> Iterator[Result]:
    ablations = Ablations(bench)
    yield ablations.plotted("5.1")
    rounds = {row.tuning.optimizer: ablations.run(row)["rounds"] for row in TABLES["6.3"][1]}
    longest = max(map(len, rounds.values()))
    lines = {name: own + [float("nan")] * (longest - len(own)) for name, own in rounds.items()}
    plot = line_plot(range(longest), lines, "Round of tuning", "F0.5 on the folds")
    yield ablations.table("6.3")._replace(plot=plot)


def sparse(bench: Bench) -> Iterator[Result]:
    ablations = Ablations(bench)
    yield ablations.plotted("6.4")
    yield ablations.table("6.7", tests=3)


def data(bench: Bench) -> Iterator[Result]:
    yield from map(Ablations(bench).table, ["5.8", "5.9", "5.10"])


def discriminative(bench: Bench) -> Iterator[Result]:
    ablations = Ablations(bench)
    yield from map(ablations.table, ["5.7b", "6.2"])
    yield ablations.classifier_alone()


class Ablations:
    def __init__(self, bench: Bench, *, tags: bool = False) -> None:
        self._bench = bench
        self._native = bench.tagged_native if tags else bench.native
        self._first, self._more = bench.conll_corpora
        names = bench.data.present("conll13", "conll14", "ten")
        self._tests = {name: bench.data.corpus(name) for name in names}
        self._data = lru_cache(1)(self._prepare)

    def table(self, number: str, tests: int = 2) -> Result:
        title, rows = TABLES[number]
        names = list(self._tests)[:tests]
        cells: list[list[Cell]] = []
        for row in rows:
            found, published = self.run(row), [*row.published, *[None] * tests][: len(names)]
            figures = beside(found["scores"][: len(names)], published)
            cells.append([row.label, *figures, round(found["speed"], -1)])
        both = titles(self._first, self._more)
        corpora = both if any(row.more for row in rows) else titles(self._first)
        return Result(
            f"thesis-{number}",
            title,
            ["F0.5", *with_published(*map(titles, names)), "sentences a second"],
            cells,
            f"{corpora}, with native text; unless a row says otherwise, tuned once by minimum risk,"
            f" on about {HELD_OUT:,} held-out sentences",
            PUBLISHED,
        )

    def plotted(self, number: str) -> Result:
        found, rows = self.table(number), TABLES[number][1]
        dots = {
            "ours": [self.run(row)["scores"][1] for row in rows],
            "published": [[*row.published, None, None][1] for row in rows],
        }
        labels = [row.label for row in rows]
        return found._replace(plot=dot_plot(labels, dots, "F0.5 on CoNLL-2014"))

    def run(self, row: Row) -> dict[str, Any]:
        """Several tables have the same system, which is trained once."""
        row = row._replace(label="", published=())
        uses = [self._first, self._more, "native", *self._tests]
        return self._bench.remember(row, uses, lambda: self._train(row))

    def _train(self, row: Row) -> dict[str, Any]:
        settings = DecoderSettings(
            features=choose_features(f"plain,{row.features}"),
            folds=row.folds,
            error_rate=ERROR_RATE,
            most_held_out=HELD_OUT,
            tuning=row.tuning,
        )
        training = self._data(row.native, row.more, row.fill_up)
        tuned = training.tuned(self._tests["conll13"], settings)
        sources = [s.source for test in self._tests.values() for s in test]
        start, distinct = time.process_time(), list(dict.fromkeys(sources))
        best = {nbest.source: nbest.best for nbest in tuned.decoder.nbest(distinct, 1, jobs=1)}
        speed = round(len(distinct) / (time.process_time() - start))
        scores = [M2().score((best[s.source] for s in t), t).score for t in self._tests.values()]
        return {"scores": scores, "speed": speed, "rounds": tuned.round_scores}

    def _prepare(self, native: bool, more: bool, fill_up: str | None) -> TrainingData:
        bench = self._bench
        corpus = bench.data.corpus(self._first, *[self._more] * more)
        others = bench.data.corpus(self._more) if fill_up == "more" else []
        others = self._noisy(corpus) if fill_up == "noise" else others
        return TrainingData(
            corpus, self._native if native else None, fill_up=others, jobs=bench.jobs
        )

    def _noisy(self, like: list[AnnotatedSentence]) -> list[AnnotatedSentence]:
        bench = self._bench
        tagger = train_tagger(bench.treebank)
        text = tagger.read(sentence.source for sentence in like)
        errors = [ErrorStatistics.of(Examples.annotated(text, t, like)) for t in TASKS.values()]
        size = sum(1 for _ in chain(*map(read_sentences, bench.texts)))
        native = islice(chain(*map(read_sentences, bench.texts)), 0, None, size // NOISY_PAIRS + 1)
        return list(add_noise(native, tagger, errors, inflation=INFLATION, jobs=bench.jobs))

    def classifier_alone(self) -> Result:
        aligned, test = (
            AlignedCorpus((s.source, s.references()[0]) for s in corpus if len(s.source) < 1000)
            for corpus in (self._bench.data.corpus(self._first), self._tests["conll13"])
        )
        table, classes = aligned.phrase_table(), self._native.classes
        templates = [(None, False), (classes, False), (classes, True)]
        rows: list[list[Cell]] = []
        for (label, published), own in zip(TABLE_6_1.items(), templates, strict=True):
            trained = train_phrase_classifier(aligned, range(len(aligned)), PhraseTemplates(*own))
            accuracy, score = trained.judge(test, table)
            ours = (accuracy, score.precision, score.recall, score.score)
            rows.append([label, *beside(ours, published)])
        headings = ["CoNLL-2013", *with_published("accuracy", "P", "R", "F0.5")]
        title = "The phrase classifier alone"
        return Result("thesis-6.1", title, headings, rows, titles(self._first), PUBLISHED)
