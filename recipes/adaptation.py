"""The tables of Rozovskaya and Roth (2017), on FCE, beside the published figures.

Error statistics come from the first tenth of --train, or from all of it. Inflation rates, weights
and thresholds are chosen on its last 30%, and --test is scored. The tables by first language are
cross-validated over --train. The paper's perceptron had 3 to 5 million examples of Wikipedia and
news, and its naive Bayes the trillion words of Web1T.
"""

import argparse
import logging
import sys
from collections.abc import Iterator, Sequence
from itertools import chain

import numpy as np

from rerank import RerankError
from rerank.confusion import (
    TASKS,
    ConfusionSettings,
    ErrorStatistics,
    Examples,
    TaskClassifier,
    fit_task,
    train_tagger,
)
from rerank.confusion.evaluation import decide, margins, mcnemar, score_decisions
from rerank.report import Table
from rerank.report.confusion import confusion_table
from rerank.text import read_corpus, read_sentences
from rerank.text.first_languages import with_first_languages
from rerank.text.tag_table import read_tagged

AP, NB = "perceptron", "naive-bayes"
# The published F1: native-trained, adapted with a tenth, and adapted with all.
TABLE_8 = {
    ("articles", AP): (30.96, 33.99, 33.32),
    ("articles", NB): (33.64, 35.17, 35.06),
    ("prepositions", AP): (24.32, 26.01, 26.62),
    ("prepositions", NB): (28.16, 30.69, 30.23),
    ("agreement", AP): (35.34, 45.45, 47.84),
    ("agreement", NB): (37.00, 39.20, 40.30),
}
TABLE_9 = {
    0: (None, 14.62, 26.73),
    1_000_000: (22.01, 23.92, 23.30),
    5_000_000: (24.32, 26.01, 26.62),
}
TABLE_10 = {AP: (36.07, 49.91), NB: (43.59, 46.49)}
TABLE_13 = {
    "articles": (33.47, 35.28, 36.20),
    "prepositions": (21.19, 23.63, 24.25),
    "agreement": (35.32, 37.44, 38.80),
}
TABLE_14 = {
    # Native-trained, other and target, for articles, prepositions and agreement.
    "ru": ((37.72, 39.59, 40.14), (17.16, 20.81, 22.92), (27.03, 31.54, 30.65)),
    "pl": ((40.93, 43.33, 43.43), (24.25, 25.86, 24.42), (49.00, 52.51, 54.71)),
    "ko": ((38.96, 40.97, 41.37), (19.17, 22.83, 20.70), (33.51, 36.57, 32.63)),
    "tr": ((39.12, 40.94, 40.67), (18.41, 23.33, 21.20), (36.90, 41.00, 39.29)),
    "es": ((23.58, 24.52, 25.31), (23.88, 26.44, 28.07), (36.59, 39.74, 40.56)),
    "ja": ((39.82, 42.82, 42.80), (16.13, 17.99, 16.66), (34.23, 33.35, 38.48)),
    "fr": ((26.86, 27.18, 27.70), (19.85, 20.95, 23.35), (38.99, 38.79, 42.33)),
    "th": ((34.92, 35.80, 35.79), (18.12, 18.87, 17.23), (27.84, 27.79, 28.08)),
    "zh": ((30.34, 32.51, 32.27), (23.11, 25.36, 24.77), (43.39, 44.71, 47.78)),
    "el": ((29.89, 31.84, 33.53), (27.63, 30.27, 32.03), (28.06, 31.54, 30.35)),
    "it": ((28.56, 30.42, 31.13), (22.97, 22.50, 26.26), (21.34, 25.87, 24.41)),
}
TABLE_17 = {
    ("articles", "el"): 83.55,
    ("articles", "ru"): 43.37,
    ("agreement", "ja"): 126.98,
    ("agreement", "th"): 49.09,
}
TABLE_18 = {
    "articles": (30.70, 32.90, 33.11, 31.77),
    "prepositions": (22.40, 26.01, 25.43, 23.62),
    "agreement": (34.67, 38.76, 37.56, 36.07),
}
DIAGONALS = {
    "articles": "none .977, a .885, the .932",
    "prepositions": "on .852, for .939, of .974, to .936, at .889, in .924, with .933, by .934",
    "agreement": "S .961, INF .995, WAS .997, WERE .936",
}
RELATED = {"ru": "pl", "pl": "ru", "es": "it", "it": "es"}
NATIVE_EXAMPLES = {"articles": 3_000_000, "prepositions": 5_000_000, "agreement": 1_800_000}
FOLDS = 10


def beside(ours: float, published: float | None) -> str:
    return f"{ours:.2f}" + (f" ({published:.2f})" if published else "")


class Experiments:
    """Of one task."""

    def __init__(
        self, native: Examples, train: Examples, test: Examples, languages: Sequence[str]
    ) -> None:
        self.name, self.native, self.train, self.test = native.task.name, native, train, test
        self.tenth = train.only(slice(train.size // 10))
        self.dev = train.only(slice(7 * train.size // 10, None))
        self.l1 = np.array(languages)[train.sentences]
        self.models = {}
        for learner in (AP, NB):
            most = NATIVE_EXAMPLES[self.name]
            self.models[learner] = [
                self.fit(learner, most, sample, regime)
                for regime, sample in [
                    ("native", self.tenth),
                    ("adapted", self.tenth),
                    ("adapted", train),
                ]
            ]

    def fit(self, learner: str, most: int, sample: Examples, regime: str) -> TaskClassifier:
        settings = ConfusionSettings(learners=[learner], regime=regime, beta=1)
        return fit_task(self.native.sample(most or 1), sample, self.dev, settings)

    def decisions(self, model: TaskClassifier, top: int = 1) -> np.ndarray:
        return decide(model.log_odds(self.test), self.test, model.threshold, top)

    def f1(self, model: TaskClassifier, top: int = 1) -> float:
        return score_decisions(self.decisions(model, top), self.test).score

    def key_rows(self) -> Iterator[list[str]]:
        for learner, models in self.models.items():
            names = ("native", "adapted, a tenth", "adapted, all")
            for name, model, published in zip(
                names, models, TABLE_8[self.name, learner], strict=True
            ):
                score = score_decisions(self.decisions(model), self.test)
                p_value = mcnemar(self.decisions(model), self.decisions(models[0]), self.test)
                figures = [
                    f"{score.precision:.2f}",
                    f"{score.recall:.2f}",
                    beside(score.score, published),
                ]
                yield [
                    self.name,
                    learner,
                    name,
                    str(model.inflation or ""),
                    str(score.gold),
                    *figures,
                    f"{p_value:.3f}",
                ]

    def sizes(self) -> Table:
        """The learner-trained models leave out the part that is tuned on."""
        samples = (self.tenth, self.train.only(slice(7 * self.train.size // 10)))
        found = {
            0: [None, *(self.fit(AP, 0, sample, "learner") for sample in samples)],
            1_000_000: [
                self.fit(AP, 1_000_000, sample, regime)
                for regime, sample in [
                    ("native", self.tenth),
                    ("adapted", self.tenth),
                    ("adapted", self.train),
                ]
            ],
            5_000_000: self.models[AP],
        }
        rows = [
            [
                f"{min(size, self.native.size):,}",
                *(
                    beside(self.f1(m), p) if m else ""
                    for m, p in zip(models, TABLE_9[size], strict=True)
                ),
            ]
            for size, models in found.items()
        ]
        return Table(["native examples", "no learner data", "a tenth", "all"], rows)

    def top_three(self) -> Table:
        rows = [
            [
                learner,
                *(
                    beside(self.f1(m, 3), p)
                    for m, p in zip(self.models[learner], published, strict=False)
                ),
            ]
            for learner, published in TABLE_10.items()
        ]
        return Table(["", "native", "adapted"], rows)

    def by_language(self) -> dict[str, np.ndarray]:
        """Decisions with each kind of priors, from equally many examples where possible."""
        native, adapted, _ = self.models[NB]
        found = {"native": decide(native.log_odds(self.train), self.train, native.threshold)}
        contexts, random = adapted.scores(self.train)[0], np.random.default_rng(0)
        for l1 in TABLE_14:
            for held in np.array_split(own := np.flatnonzero(self.l1 == l1), FOLDS):
                rest, judged = np.setdiff1d(own, held), self.train.only(held)
                others = np.flatnonzero((self.l1 != l1) & np.isin(self.l1, list(TABLE_14)))
                related = self.l1[others] == RELATED.get(l1)
                pools = {
                    "target": rest,
                    "other": others,
                    "related": others[related],
                    "unrelated": others[~related],
                }
                for kind, pool in pools.items():
                    errors = ErrorStatistics.of(
                        self.train.only(random.permutation(pool)[: len(rest)])
                    )
                    scores = np.tensordot(
                        adapted.weights, [contexts[held], errors.log_priors(judged)], 1
                    )
                    odds = margins(scores, judged) + adapted.intercept
                    found.setdefault(kind, self.train.choices.copy())[held] = decide(
                        odds, judged, adapted.threshold
                    )
        return found

    def compare(
        self,
        found: dict[str, np.ndarray],
        languages: Sequence[str],
        kinds: Sequence[str],
        published: Sequence[float],
    ) -> list[str]:
        rows = np.isin(self.l1, list(languages))
        judged = self.train.only(rows)
        scores = [score_decisions(found[kind][rows], judged).score for kind in kinds]
        p_value = mcnemar(found["target"][rows], found["native"][rows], judged)
        return [*map(beside, scores, published), f"{p_value:.3f}"]

    def distance(self, l1: str) -> float:
        own, others = (
            ErrorStatistics.of(self.train.only(rows)) for rows in (self.l1 == l1, self.l1 != l1)
        )
        return own.distance(others)


def tables(options: argparse.Namespace) -> Iterator[tuple[str, Table]]:
    train, test = read_corpus(options.train), list(read_corpus(options.test))
    train = list(with_first_languages(train, options.languages) if options.languages else train)
    tagger = train_tagger(read_tagged(options.treebank))
    native = tagger.read(chain.from_iterable(map(read_sentences, options.native)), options.jobs)
    learnt, scored = (tagger.read(s.source for s in part) for part in (train, test))
    runs = [
        Experiments(
            Examples.find(native, task).sample(options.examples),
            Examples.annotated(learnt, task, train),
            Examples.annotated(scored, task, test),
            [sentence.l1 or "" for sentence in train],
        )
        for task in TASKS.values()
    ]
    for number, run in enumerate(runs, 1):
        table = confusion_table(ErrorStatistics.of(run.train))
        yield (
            f"Table {number}. Confusions",
            table._replace(notes=[f"Published diagonal: {DIAGONALS[run.name]}"]),
        )
    headings = ["task", "learner", "model", "inflation", "errors", "P", "R", "F1", "McNemar's p"]
    yield "Table 8. Adaptation", Table(headings, [row for run in runs for row in run.key_rows()], 3)
    yield "Table 9. Prepositions, by the sizes of the data", runs[1].sizes()
    yield "Table 10. Prepositions, the top three", runs[1].top_three()
    if any(sentence.l1 for sentence in train):
        yield from language_tables(runs)


def language_tables(runs: Sequence[Experiments]) -> Iterator[tuple[str, Table]]:
    found, kinds = [run.by_language() for run in runs], ["native", "other", "target"]
    rows = [
        [run.name, *run.compare(own, TABLE_14, kinds, TABLE_13[run.name])]
        for run, own in zip(runs, found, strict=True)
    ]
    yield (
        "Table 13. Priors of the target language and of others",
        Table(["", *kinds, "p, target against native"], rows),
    )
    rows = [
        [
            run.name,
            l1,
            *run.compare(found[at], [l1], kinds, published[at]),
            beside(run.distance(l1), TABLE_17.get((run.name, l1))),
        ]
        for at, run in enumerate(runs)
        for l1, published in TABLE_14.items()
    ]
    yield (
        "Tables 14 and 17. By language",
        Table(["", "L1", *kinds, "p", "distance from the others"], rows, 2),
    )
    kinds = ["native", "target", "related", "unrelated"]
    rows = [
        [run.name, *run.compare(own, RELATED, kinds, TABLE_18[run.name])]
        for run, own in zip(runs, found, strict=True)
    ]
    yield "Table 18. Related languages", Table(["", *kinds, "p, target against native"], rows)


def main(arguments: Sequence[str]) -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--train", required=True, help="FCE's JSON, or its M2 with --languages")
    parser.add_argument("--languages", metavar="TSV", help="with a column l1, row for row")
    parser.add_argument("--test", required=True, metavar="M2")
    parser.add_argument("--native", nargs="+", required=True, help="correct, tokenised text")
    parser.add_argument("--treebank", required=True, help="such as UD's English Web Treebank")
    parser.add_argument("--examples", type=int, default=5_000_000, help="the most for each task")
    parser.add_argument("--jobs", type=int)
    print("Published figures are in brackets.\n")
    for title, table in tables(parser.parse_args(arguments)):
        print(title, table.as_text(), sep="\n\n", flush=True)


if __name__ == "__main__":
    logging.basicConfig(level=logging.INFO, format="%(message)s")
    try:
        main(sys.argv[1:])
    except RerankError as error:
        sys.exit(f"error: {error}")
