"""Tables 2, 3, 5 and 6 of Yuan, Briscoe and Felice (2016)."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from recipes.bench import Bench
from recipes.datasets import titles
from recipes.results import Cell, Contest, Result, beside, with_published
from recipes.tables.plain_system import PLAIN, PlainSystem, train_plain
from rerank.combine import (
    Ranker,
    RankingData,
    fit_combiner,
    train_edit_classifier,
)
from rerank.features import Resources
from rerank.metrics import M2, Gleu, IMeasure
from rerank.nbest import NBest, ranks_as_systems
from rerank.system import DecoderSettings, TrainingData, choose_features

HELD_OUT = 12_000
PUBLISHED = "Yuan et al. (2016), trained on the two million pairs of the CLC"
OTHER_GLEU = "Their GLEU is the 2015 version, on another scale."
# GLEU, F0.5 and I of the Pialign systems: without the character distance, and with it.
TABLE_2 = {
    ("fce",): [(62.22, 27.64, -2.17), (62.19, 27.41, -2.11)],
    ("fce", "wi"): [(70.07, 52.52, 1.38), (70.15, 52.90, 2.87)],
}
FAMILIES = {"decoder", "rank", "source", "fluency", "adaptive", "lexicon", "length"}
WITHOUT = {
    "decoder": 3.20,
    "rank": 8.32,
    "fluency": 9.56,
    "adaptive": 8.35,
    "lexicon": 7.65,
    "length": 9.03,
}
TABLE_6 = {"1-best": (64.32, 37.33, -5.58), "ranking SVM": (65.68, 38.08, -1.71)}


def tables(bench: Bench) -> Iterator[Result]:
    data = TrainingData(bench.data.corpus("fce"), bench.native, jobs=bench.jobs)
    yield _decoders(bench, data)
    system = train_plain(bench, data, "fce-dev", HELD_OUT, Resources())
    metric, gold = IMeasure(), bench.data.corpus("fce-test")
    lists = system.lists(gold, bench.jobs)
    contest = Contest(metric, gold, best := [nbest.best for nbest in lists])
    ours = f"FCE and native text, with the lists of about {HELD_OUT:,} held-out sentences"

    def row(name: str, texts: Sequence[str], published: float | None = None) -> list[Cell]:
        score, p_value = contest.run(texts, "t")
        return [name, score, published, p_value]

    def table(number: int, title: str, rows: list[list[Cell]]) -> Result:
        note = "The p-values are two-tailed paired t-tests against the 1-best."
        headings = ["FCE test", "I", "published", "p"]
        return Result(f"yuan-{number}", title, headings, rows, ours, PUBLISHED, [note])

    selector = train_edit_classifier(*system.training_lists[:2], metric=metric, jobs=bench.jobs)
    ranking = RankingData(*system.training_lists.with_edit_scores(selector), metric=metric)

    def train(families: Iterable[str], learner: str = "svm") -> Ranker:
        without = list(ranking.families.keys() - families)
        return ranking.train(learner, without=without, jobs=bench.jobs).ranker

    def ranked(families: Iterable[str], learner: str = "svm") -> list[str]:
        return bench.run("rank", {"ranker": train(families, learner)}, lists)

    ranker = {"ranker": train(FAMILIES)}
    rows = [row("1-best", best, 2.87), row("ranking SVM", bench.run("rank", ranker, lists), 9.78)]
    rows += [row(f"without {name}", ranked(FAMILIES - {name}), i) for name, i in WITHOUT.items()]
    rows.append(row("decoder alone", ranked(["decoder"]), 2.40))
    rows.append(row("with all our features", ranked(ranking.families)))
    rows.append(row("LambdaRank, with all ours", ranked(ranking.families, "lightgbm")))
    yield table(3, "Reranking 10-best lists, by features", rows)

    oracle = bench.run("rank", None, zip(lists, gold, strict=True), gold=True, metric=metric)
    rows = [*rows[:2], rows[-1], row("oracle", oracle, 44.35)]
    rows.append(row("MBR, by scores", bench.run("rank", None, lists, scale=1), 3.71))
    rows.append(row("MBR, by ranks", bench.run("rank", None, lists)))
    rows.append(row("MEMT", _memt(bench, system, lists), 5.34))
    yield table(5, "The ranker, the oracle, MBR and MEMT", rows)

    gold = bench.data.corpus("conll14")
    lists = system.lists(gold, bench.jobs)
    outputs = [[nbest.best for nbest in lists], bench.run("rank", ranker, lists)]
    metrics = [Gleu(), M2(), IMeasure(mixed=False)]
    rows = [
        [name, *beside([each.score(texts, gold).score for each in metrics], published)]
        for (name, published), texts in zip(TABLE_6.items(), outputs, strict=True)
    ]
    headings = ["CoNLL-2014", *with_published("GLEU", "F0.5", "I")]
    theirs = f"{PUBLISHED}, on the lists of the 2014 winner"
    yield Result("yuan-6", "The ranker on other text", headings, rows, ours, theirs, [OTHER_GLEU])


def gap(bench: Bench) -> Iterator[Result]:
    """The paper's ranker, on decoders that are ever more eager to make an edit."""
    data = TrainingData(bench.data.corpus("fce"), bench.native, jobs=bench.jobs)
    metric, gold = IMeasure(), bench.data.corpus("fce-test")

    def row(features: str, beta: float) -> list[Cell]:
        system = train_plain(bench, data, "fce-dev", HELD_OUT, Resources(), features, beta)
        ranking = RankingData(*system.training_lists, without=["edit-scores"], metric=metric)
        without = list(ranking.families.keys() - FAMILIES)
        ranker = ranking.train("svm", without=without, jobs=bench.jobs).ranker
        lists = system.lists(gold, bench.jobs)
        best = [nbest.best for nbest in lists]
        ranked = bench.run("rank", {"ranker": ranker}, lists)
        before, after = (metric.score(texts, gold).score for texts in (best, ranked))
        return [M2().score(best, gold).score, before, after, after - before]

    rows: list[list[Cell]] = [
        [f"{name} features, tuned to F{beta}", *row(features, beta)]
        for name, features in [("plain", PLAIN), ("default", "default")]
        for beta in (0.5, 0.75, 1)
    ]
    rows.append(["published", 52.90, 2.87, 9.78, 9.78 - 2.87])
    headings = ["FCE test", "F0.5 of the 1-best", "its I", "I with the ranker", "gain"]
    title = "What the ranker's gain depends on"
    yield Result("yuan-gap", title, headings, rows, "FCE and native text", PUBLISHED)


def _memt(bench: Bench, system: PlainSystem, lists: Sequence[NBest]) -> list[str]:
    dev, resources = system.training_lists.validation, system.training_lists.resources
    name, first = next(iter(resources.language_models.items()))
    found = fit_combiner(
        [ranks_as_systems(nbest) for nbest in dev.lists],
        dev.gold,
        method="memt",
        resources=replace(resources, language_models={name: first}),
        metric=IMeasure(),
        jobs=bench.jobs,
    )
    return bench.run("combine", {"combiner": found.combiner}, lists, method="memt")


def _decoders(bench: Bench, on_fce: TrainingData) -> Result:
    dev, gold = bench.data.corpus("fce-dev"), bench.data.corpus("fce-test")

    def scores(corpora: Sequence[str]) -> Iterator[list[float]]:
        data = on_fce
        if len(corpora) > 1:
            data = TrainingData(bench.data.corpus(*corpora), bench.native, jobs=bench.jobs)
        for features in ("plain", "plain,character-distance"):
            settings = DecoderSettings(features=choose_features(features), folds=0)
            decoder = data.tuned(dev, settings).decoder
            texts = [n.best for n in decoder.nbest((s.source for s in gold), 1, jobs=bench.jobs)]
            yield [metric.score(texts, gold).score for metric in (Gleu(), M2(), IMeasure())]

    rows: list[list[Cell]] = []
    for corpora, published in TABLE_2.items():
        if bench.data.files(corpora[-1]):
            uses = [*corpora, "fce-dev", "fce-test", "native"]
            found = bench.remember("yuan-2", uses, lambda own=corpora: list(scores(own)))
            names = [titles(*corpora), "with character distance"]
            rows += [[n, *beside(*pair)] for n, *pair in zip(names, found, published, strict=True)]
    return Result(
        "yuan-2",
        "Plain decoders",
        ["FCE test", *with_published("GLEU", "F0.5", "I")],
        rows,
        "those corpora and native text, tuned on FCE dev",
        "Yuan et al. (2016), with Pialign, and the CLC in place of W&I",
        [OTHER_GLEU],
    )
