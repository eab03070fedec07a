"""The tables of Yuan, Briscoe and Felice (2016), and of Hoang, Chollampatt and Ng (2016).

yuan   Tables 2, 3 and 5, for FCE. The paper's reranked system was trained on the whole Cambridge
       Learner Corpus, of two million pairs.
hoang  Tables 4 and 6, with CoNLL-2013 as --dev and CoNLL-2014 as --test. The paper trained on
       NUCLE, Lang-8 and Wikipedia.

Both papers rerank a plain Moses system, so that is what --features gives by default here.
"""

import argparse
import logging
import sys
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from rerank import RerankError
from rerank.combine import (
    Combination,
    Comparison,
    Correction,
    GoldLists,
    Outputs,
    RankingData,
    fit_combiner,
    label_edits,
    oracle_edits,
    oracle_hypothesis,
    select_by_mbr,
    train_edit_selector,
)
from rerank.metrics import M2, Gleu, IMeasure
from rerank.report import Table
from rerank.system import (
    DecoderSettings,
    Material,
    Plugins,
    TrainingData,
    choose_features,
    decode_material,
    read_native,
)
from rerank.text import read_corpus

# GLEU, F0.5 and I of the Pialign systems.
TABLE_2 = {
    "--train": (62.22, 27.64, -2.17),
    "--train, character distance": (62.19, 27.41, -2.11),
    "with --more": (70.07, 52.52, 1.38),
    "with --more, character distance": (70.15, 52.90, 2.87),
}
# The families that each row keeps or leaves out, and its I.
YUAN = ["decoder", "rank", "source", "fluency", "adaptive", "lexicon", "length"]
TABLE_3 = {
    "decoder": 3.20,
    "rank": 8.32,
    "fluency": 9.56,
    "adaptive": 8.35,
    "lexicon": 7.65,
    "length": 9.03,
}
HOANG = {
    "SMT": (["rank"], 61.17),
    "lexical and POS": (["lexical", "tags"], 61.01),
    "context": (["neighbours", "heads"], 60.92),
    "LM": (["fluency"], 59.93),
}
NOT_HOANG = ["margin", "decoder", "votes", "agreement", "shape"]
TABLE_6 = {1: 40.66, 2: 41.11, 3: 41.16, 4: 41.16, 5: 41.19}


class Experiments:
    def __init__(self, options: argparse.Namespace) -> None:
        self.options, self.jobs = options, options.jobs
        self.dev, self.test = list(read_corpus(options.dev)), list(read_corpus(options.test))
        self.settings = self.settings_for(options.features)
        self.native = read_native(options.native, self.settings, jobs=self.jobs)
        self.data = self.prepare(options.train + options.more)
        tuned = self.data.tuned(self.dev, self.settings, blind_folds=True)
        resources = Plugins(parser=options.parser).for_training(s.source for s in self.dev)
        self.material: Material = decode_material(
            self.data,
            self.settings,
            tuned.decoder,
            tuned.blind,
            self.dev,
            resources,
            jobs=self.jobs,
        )
        self.lists = list(tuned.decoder.nbest((s.source for s in self.test), jobs=self.jobs))

    def settings_for(self, features: str) -> DecoderSettings:
        return DecoderSettings(
            features=choose_features(features), most_held_out=self.options.held_out
        )

    def prepare(self, paths: Sequence[str]) -> TrainingData:
        corpus = [sentence for path in paths for sentence in read_corpus(path)]
        return TrainingData(corpus, self.native, jobs=self.jobs)

    def yuan(self) -> Iterator[tuple[str, Table]]:
        if not self.options.no_decoders:
            yield "Table 2. Decoders", self.decoders()
        metric = IMeasure()
        scores = Comparison(GoldLists(self.lists, self.test), metric)
        folds, dev, _ = self.material
        selector = train_edit_selector(folds, dev, metric=metric, jobs=self.jobs)
        data = RankingData(*self.material.with_edit_scores(selector), metric=metric)

        def ranked(name: str, families: Iterable[str], learner: str = "svm") -> str:
            ranker = data.train(
                learner, without=list(data.families.keys() - families), jobs=self.jobs
            ).ranker
            return add(scores, name, ranker.select(self.lists))

        rows = [("1-best", 2.87), (ranked("the paper's features", YUAN), 9.78)]
        rows += [(ranked(f"- {name}", set(YUAN) - {name}), i) for name, i in TABLE_3.items()]
        rows += [(ranked("decoder alone", ["decoder"]), 2.40)]
        rows += [
            (ranked(f"all our features, {n}", data.families, n), None) for n in ("svm", "lightgbm")
        ]
        yield "Table 3. Ablations of the ranker", table(scores, rows)

        best = [
            oracle_hypothesis(*pair, metric) for pair in zip(self.lists, self.test, strict=True)
        ]
        rows = [*rows[:2], (add(scores, "oracle", best), 44.35), ("mbr", None)]
        rows += [
            (add(scores, "mbr, by scores", (select_by_mbr(n, scale=1) for n in self.lists)), 3.71)
        ]
        rows += [(add(scores, "memt", self.memt(metric)), 5.34)]
        yield "Table 5. Ranker, oracle, MBR and MEMT", table(scores, rows)

    def memt(self, metric: IMeasure) -> Iterator[Correction]:
        dev = self.material.dev
        rows = [Outputs.from_list(nbest) for nbest in dev.lists]
        found = fit_combiner(
            rows,
            dev.gold,
            method="memt",
            resources=self.material.resources,
            without=["tags"],
            metric=metric,
            jobs=self.jobs,
        )
        way = Combination(method="memt", combiner=found.combiner)
        return way.correct(map(Outputs.from_list, self.lists))

    def decoders(self) -> Table:
        rows, small = [], self.prepare(self.options.train)
        for name, published in TABLE_2.items():
            if "more" in name and not self.options.more:
                continue
            data = self.data if "more" in name else small
            settings = self.settings_for("plain" + ",character-distance" * ("distance" in name))
            decoder = data.tuned(self.dev, replace(settings, folds=0)).decoder
            texts = [
                n.best for n in decoder.nbest((s.source for s in self.test), 1, jobs=self.jobs)
            ]
            ours = [metric.score(texts, self.test).score for metric in (Gleu(), M2(), IMeasure())]
            rows.append(
                [name, *(f"{v:.2f}" for pair in zip(ours, published, strict=True) for v in pair)]
            )
        headings = [heading for name in ("GLEU", "F0.5", "I") for heading in (name, "published")]
        return Table(
            ["", *headings], rows, notes=["Their GLEU is the 2015 version, on another scale."]
        )

    def hoang(self) -> Iterator[tuple[str, Table]]:
        folds, dev, _ = self.material
        labels = [right for batch, gold in dev.batches() for right in label_edits(batch, gold)]
        rows, trained = [], {}
        for name, (families, published) in {"all": ([], 61.25), **HOANG}.items():
            trained[name] = train_edit_selector(
                folds, dev, learner="cw", without=NOT_HOANG + families, jobs=self.jobs
            )
            odds = np.concatenate(
                [trained[name].held_out[-1].log_odds(b) for b, _ in dev.batches()]
            )
            loss = np.logaddexp(0, np.where(labels, -odds, odds)).mean()
            label = name if name == "all" else f"without {name}"
            rows.append(
                [
                    label,
                    f"{100 * np.mean((odds > 0) == labels):.2f}",
                    f"{published:.2f}",
                    f"{loss:.4f}",
                ]
            )
        note = f"{np.mean(labels):.1%} of our edits are right, so accuracies are not comparable."
        yield (
            "Table 4. The edit classifier on dev",
            Table(["", "accuracy", "published", "log loss"], rows, notes=[note]),
        )

        scores, selector = (
            Comparison(GoldLists(self.lists, self.test), M2()),
            trained["all"].selector,
        )
        data = RankingData(*self.material.with_edit_scores(trained["all"]))
        ranker = data.train("mert", jobs=self.jobs).ranker
        found = [("1-best", 40.58)]
        found += [
            (add(scores, f"reranking, {k}-best", ranker.select(self.lists, k=k)), f)
            for k, f in [(5, 40.65), (10, 40.85)]
        ]
        found += [
            (add(scores, f"selection, {k}-best", selector.select(self.lists, k=k)), f)
            for k, f in TABLE_6.items()
        ]
        ours = train_edit_selector(folds, dev, jobs=self.jobs).selector
        found += [(add(scores, "all our features, lightgbm", ours.select(self.lists)), None)]
        found += [(add(scores, "oracle of edits", map(oracle_edits, self.lists, self.test)), None)]
        yield "Table 6. Reranking and edit selection", table(scores, found)


def add(scores: Comparison, name: str, corrections: Iterable[Correction]) -> str:
    scores.add(name, (correction.text for correction in corrections))
    return name


def table(scores: Comparison, rows: Iterable[tuple[str, float | None]]) -> Table:
    cells = []
    for name, published in rows:
        score, p_value = scores.results[name]
        theirs = "-" if published is None else f"{published:.2f}"
        cells.append(
            [name, f"{score.score:.2f}", theirs, "-" if name == "1-best" else f"{p_value:.3f}"]
        )
    return Table(["", scores.metric.label, "published", "p, against the 1-best"], cells)


def main(arguments: Sequence[str]) -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("paper", choices=["yuan", "hoang"])
    parser.add_argument("--train", nargs="+", required=True, help="corpora, such as FCE")
    parser.add_argument("--more", nargs="*", default=[], help="further corpora, such as W&I")
    parser.add_argument("--native", nargs="*", default=[], help="correct text, or language models")
    parser.add_argument("--dev", required=True, metavar="M2")
    parser.add_argument("--test", required=True, metavar="M2")
    parser.add_argument("--features", default="plain,character-distance", help="of the decoder")
    parser.add_argument("--parser", help="stanza:LANG, spacy:MODEL or none")
    parser.add_argument("--held-out", type=int, default=20_000, help="sentences in all the folds")
    parser.add_argument("--no-decoders", action="store_true", help="skip Table 2 of yuan")
    parser.add_argument("--jobs", type=int)
    options = parser.parse_args(arguments)
    experiments = Experiments(options)
    for title, found in experiments.yuan() if options.paper == "yuan" else experiments.hoang():
        print(title, found.as_text(), sep="\n\n", flush=True)


if __name__ == "__main__":
    logging.basicConfig(level=logging.INFO, format="%(message)s")
    try:
        main(sys.argv[1:])
    except RerankError as error:
        sys.exit(f"error: {error}")
