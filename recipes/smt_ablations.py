"""The decoder's tables from Grundkiewicz's thesis (2017), chapters 5 and 6, on your corpora.

The thesis trained on NUCLE and Lang-8 with Wikipedia, and its figures stand beside ours. As there,
systems are tuned on four folds of the training data and tested on CoNLL-2013 and CoNLL-2014. With
FCE, W&I and 54 million native tokens, the tables take over an hour on one core.
"""

import argparse
import logging
import sys
import time
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from rerank import RerankError
from rerank.decoder import AlignedCorpus, Decoder, PhraseTemplates, Tuning, train_phrase_classifier
from rerank.metrics import M2, Bleu
from rerank.report import Table
from rerank.system import DecoderSettings, TrainingData, choose_features, read_native
from rerank.text import read_corpus

EDITS = "edit-counts"
DENSE = f"{EDITS},class-lm,osm"
SPARSE = f"{DENSE},E0C11,E1"
OURS = "default"

FOLDS = Tuning(adapt=False)
ALGORITHM_1 = replace(FOLDS, separate_folds=True)


class Row(NamedTuple):
    """A system, and the thesis's F0.5 for it on each test set, where it has one."""

    label: str
    features: str
    published: Sequence[float | None] = ()
    tuning: Tuning = FOLDS
    folds: int = 4
    native: bool = True
    more: bool = True
    fill_up: str | None = None
    """The option whose corpora fill up the phrase table."""


def on_dev(label: str, features: str, published: float | None, tuning: Tuning) -> Row:
    return Row(label, features, (None, published), tuning, folds=0)


SETS = {"baseline": "", "Levenshtein": "word-distance", "edit counts": EDITS, "all dense": DENSE}
TABLES = {
    "5.7": (
        "Dense features",
        [
            Row("baseline", "", (32.20, 41.63)),
            Row("+ Levenshtein", "word-distance", (33.04, 41.83)),
            Row("+ edit counts", EDITS, (33.57, 42.30)),
            Row("  + Levenshtein", f"{EDITS},word-distance", (34.06, 42.88)),
            Row("  + character distance", f"{EDITS},character-distance"),
            Row("  + tag LM", f"{EDITS},tag-lm", (31.80, 42.52)),
            Row("  + class LM", f"{EDITS},class-lm", (32.43, 42.64)),
            Row("    + tag LM", f"{EDITS},class-lm,tag-lm", (31.91, 42.19)),
            Row("  + OSM", f"{EDITS},osm", (34.76, 42.77)),
            Row("  + class LM + OSM", DENSE, (33.50, 42.85)),
            Row("    + spelling", f"{DENSE},spelling"),
            Row("      + rules", f"{DENSE},spelling,rules"),
        ],
    ),
    "5.7b": (
        "The neural joint model",
        [
            Row("edit counts", EDITS, (33.57, 42.30)),
            Row("+ NNJM", f"{EDITS},nnjm", (32.97, 42.96)),
            Row("+ OSM", f"{EDITS},osm", (34.76, 42.77)),
            Row("  + NNJM", f"{EDITS},osm,nnjm", (34.01, 43.12)),
            Row("our default features", OURS),
            Row("+ NNJM", f"{OURS},nnjm"),
        ],
    ),
    "6.2": (
        "The phrase classifier as a feature",
        [
            Row("dense", DENSE, (33.50, 42.85)),
            Row("+ VW, with classes", f"{DENSE},vw", (33.22, 43.07)),
            Row("+ VW, with edits too", f"{DENSE},vw-edits", (33.66, 42.97)),
            Row("our default features", OURS),
            Row("+ VW, with edits too", f"{OURS},vw-edits"),
        ],
    ),
    "5.1": (
        "What to tune towards, and on what. Where CoNLL-2013 is tuned on, it is no test",
        [
            *(
                on_dev(f"BLEU, CoNLL-2013: {n}", f, None, Tuning(metric=Bleu()))
                for n, f in SETS.items()
            ),
            *(
                on_dev(f"M2, CoNLL-2013: {name}", features, published, Tuning())
                for (name, features), published in zip(
                    SETS.items(), [40.66, None, None, 42.32], strict=True
                )
            ),
            Row("M2, Algorithm 1: baseline", "", (32.20, 41.63), ALGORITHM_1),
            Row("M2, Algorithm 1: all dense", DENSE, (33.50, 42.85), ALGORITHM_1),
        ],
    ),
    "6.3": (
        "Optimisers, with the dense features",
        [
            Row("MERT", DENSE, (33.50, 42.85), replace(FOLDS, optimizer="mert")),
            Row("PRO", DENSE, (33.68, 40.34), replace(FOLDS, optimizer="pro")),
            Row(
                "MIRA, model-best, decay 0.001",
                DENSE,
                (33.86, 42.91),
                replace(FOLDS, optimizer="mira"),
            ),
            Row("minimum risk", DENSE),
        ],
    ),
    "6.4": (
        "Sparse features",
        [
            Row("dense", DENSE, (33.50, 42.85)),
            Row("E0", f"{DENSE},E0", (35.37, 43.79)),
            Row("E1", f"{DENSE},E1", (34.74, 43.83)),
            Row("E0 + E1", f"{DENSE},E0,E1", (35.64, 44.69)),
            Row("E0C10", f"{DENSE},E0C10"),
            Row("E1C11", f"{DENSE},E1C11", (35.35, 45.61)),
            Row("E0C11", f"{DENSE},E0C11", (36.27, 45.87)),
            Row("E0C21", f"{DENSE},E0C21"),
            Row("E0C11 + E1", SPARSE, (36.04, 46.12)),
        ],
    ),
    "5.8": (
        "Native text",
        [
            Row("baseline", "", (25.07, 34.05), native=False),
            Row("+ native text", "", (32.20, 41.63)),
            Row("dense", DENSE, (28.53, 36.49), native=False),
            Row("+ native text", DENSE, (33.50, 42.85)),
        ],
    ),
    "5.9": (
        "Parallel data: --train, and with --more. Published: NUCLE, and with Lang-8",
        [Row("dense", DENSE, (29.98, 35.94), more=False), Row("+ more", DENSE, (33.50, 42.85))],
    ),
    "5.10": (
        "Filling up the table of --train. Published: Lang-8, and with WikEd",
        [
            Row("dense", DENSE, (33.50, 42.85), more=False),
            Row("+ fill-up from --more", DENSE, more=False, fill_up="more"),
            Row("+ fill-up from --other", DENSE, (33.76, 43.96), more=False, fill_up="other"),
        ],
    ),
    "6.7": (
        "Against ten annotators",
        [
            Row("baseline", "", (32.20, 41.63, 58.95)),
            Row("best dense", DENSE, (33.50, 42.85, 60.27)),
            Row("best sparse", SPARSE, (36.04, 45.95, 62.43)),
            Row("our default features", OURS),
        ],
    ),
}

# Accuracy, precision, recall and F0.5.
TABLE_6_1 = {
    "words": (94.63, 58.77, 7.07, 23.88),
    "+ classes": (94.70, 63.43, 8.42, 27.49),
    "+ edits": (94.77, 71.97, 7.81, 27.23),
}


class Experiments:
    def __init__(self, options: argparse.Namespace) -> None:
        self._options = options
        self._tests = [
            list(read_corpus(p)) for p in (options.conll13, options.conll14, options.ten)
        ]
        everything = DecoderSettings(features=choose_features("all"))
        self._native = read_native(options.native, everything, tags=options.tags, jobs=options.jobs)
        self._data = cache(self._prepare)
        self._decoder = cache(self._train)

    def table(self, name: str) -> Table:
        tests = range(3 if name == "6.7" else 2)
        names = ["CoNLL-2013", "CoNLL-2014", "ten annotators"]
        headings = [heading for at in tests for heading in (names[at], "published")]
        rows = [[row.label, *self._cells(row, tests)] for row in TABLES[name][1]]
        return Table(["F0.5", *headings, "sentences a second"], rows)

    def classifier_alone(self) -> Table:
        aligned, test = (
            AlignedCorpus((s.source, s.references()[0]) for s in corpus if len(s.source) < 1000)
            for corpus in (self._data(True, True, None).corpus, self._tests[0])
        )
        table, classes, rows = aligned.phrase_table(), self._native.classes, []
        templates = [(None, False), (classes, False), (classes, True)]
        for (label, published), own in zip(TABLE_6_1.items(), templates, strict=True):
            trained = train_phrase_classifier(aligned, range(len(aligned)), PhraseTemplates(*own))
            accuracy, score = trained.judge(test, table)
            ours = (accuracy, score.precision, score.recall, score.score)
            rows.append([label, *map("{:.2f} ({:.2f})".format, ours, published)])
        return Table(["CoNLL-2013 (published)", "accuracy", "precision", "recall", "F0.5"], rows)

    def _cells(self, row: Row, tests: range) -> Iterator[str]:
        decoder = self._decoder(row._replace(label="", published=()))
        for at, published in zip(tests, [*row.published, None, None, None], strict=False):
            start = time.process_time()
            texts = decoder.decode([s.source for s in self._tests[at]], 1, jobs=1).texts
            speed = len(texts) / (time.process_time() - start)
            yield f"{M2().score((own[0] for own in texts), self._tests[at]).score:.2f}"
            yield "-" if published is None else f"{published:.2f}"
        yield f"{speed:,.0f}"

    def _prepare(self, native: bool, more: bool, fill_up: str | None) -> TrainingData:
        options = self._options
        corpus, others = (
            [sentence for path in paths for sentence in read_corpus(path)]
            for paths in (options.train + options.more * more, vars(options).get(fill_up, []))
        )
        models = self._native if native else None
        return TrainingData(corpus, models, fill_up=others, jobs=options.jobs)

    def _train(self, row: Row) -> Decoder:
        settings = DecoderSettings(
            features=choose_features(f"plain,{row.features}"),
            folds=row.folds,
            error_rate=self._options.error_rate,
            most_held_out=self._options.held_out,
            tuning=replace(row.tuning, runs=self._options.runs),
        )
        return self._data(row.native, row.more, row.fill_up).tuned(self._tests[0], settings).decoder


def main(arguments: Sequence[str]) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--train", nargs="+", required=True, help="corpora, such as NUCLE or FCE")
    parser.add_argument("--more", nargs="*", default=[], help="such as Lang-8 or W&I")
    parser.add_argument("--other", nargs="*", default=[], help="mined or artificial pairs")
    parser.add_argument("--native", nargs="*", default=[], help="correct text")
    parser.add_argument("--tags", required=True, help="a CoNLL-U treebank")
    for name in ("conll13", "conll14", "ten"):
        parser.add_argument(f"--{name}", required=True, metavar="M2")
    parser.add_argument("--tables", nargs="+", choices=[*TABLES, "6.1"], default=[*TABLES, "6.1"])
    parser.add_argument("--held-out", type=int, default=6000, help="sentences in all the folds")
    parser.add_argument("--error-rate", type=float, default=0.15, help="of the folds")
    parser.add_argument(
        "--runs", type=int, default=1, help="of MERT, PRO and MIRA; the thesis has 5"
    )
    parser.add_argument("--jobs", type=int)
    options = parser.parse_args(arguments)
    experiments = Experiments(options)
    for name in options.tables:
        title = TABLES[name][0] if name in TABLES else "The phrase classifier alone"
        table = experiments.table(name) if name in TABLES else experiments.classifier_alone()
        print(f"{name}. {title}", table.as_text(), sep="\n\n", flush=True)


if __name__ == "__main__":
    logging.basicConfig(level=logging.INFO, format="%(message)s")
    try:
        main(sys.argv[1:])
    except RerankError as error:
        sys.exit(f"error: {error}")
