"""Tables 4 and 6 of Hoang, Chollampatt and Ng (2016)."""

from collections.abc import Iterator

import numpy as np

from recipes.bench import Bench
from recipes.datasets import titles
from recipes.results import Cell, Contest, Fine, Result
from recipes.tables.plain_system import train_plain
from rerank.combine import RankingData, label_edits, train_edit_classifier
from rerank.features import Resources
from rerank.metrics import M2
from rerank.system import TrainingData

HELD_OUT = 6000
PUBLISHED = "Hoang et al. (2016), trained on NUCLE, Lang-8 and Wikipedia, with a parser"
NOT_THEIRS = ["margin", "decoder", "votes", "agreement", "shape"]
# The families that each row leaves out, and its accuracy.
TABLE_4 = {
    "all": ([], 61.25),
    "without SMT": (["rank"], 61.17),
    "without lexical and POS": (["lexical", "tags"], 61.01),
    "without context": (["neighbours", "heads"], 60.92),
    "without LM": (["fluency"], 59.93),
}
RERANKING = {5: 40.65, 10: 40.85}
SELECTION = {1: 40.66, 2: 41.11, 3: 41.16, 4: 41.16, 5: 41.19}


def tables(bench: Bench) -> Iterator[Result]:
    corpora, jobs = bench.conll_corpora, bench.jobs
    data = TrainingData(bench.data.corpus(*corpora), bench.native, jobs=jobs)
    system = train_plain(bench, data, "conll13", HELD_OUT, Resources())
    folds, dev = system.training_lists.folds, system.training_lists.validation
    ours = (
        f"{titles(*corpora, 'native')}, with the lists of about {HELD_OUT:,} held-out sentences,"
        " CoNLL-2013 as dev, and no parser"
    )
    batches = list(dev.batches())
    labels = [right for batch, gold in batches for right in label_edits(batch, gold)]
    rows: list[list[Cell]] = []
    trained = {}
    for name, (families, published) in TABLE_4.items():
        trained[name] = found = train_edit_classifier(
            folds, dev, learner="cw", without=NOT_THEIRS + families, jobs=jobs
        )
        odds = np.concatenate([found.held_out[-1].log_odds(batch) for batch, _ in batches])
        loss = np.logaddexp(0, np.where(labels, -odds, odds)).mean()
        rows.append([name, 100 * float(np.mean((odds > 0) == labels)), published, Fine(loss)])
    note = f"{np.mean(labels):.0%} of our edits are right, so the accuracies are not comparable."
    headings = ["CoNLL-2013", "accuracy", "published", "log loss"]
    yield Result("hoang-4", "The edit classifier", headings, rows, ours, PUBLISHED, [note])

    lists = system.lists(gold := bench.data.corpus("conll14"), jobs)
    ranking = RankingData(*system.training_lists.with_edit_scores(trained["all"]))
    parts = {"ranker": ranking.train("mert", jobs=jobs).ranker, "edits": trained["all"].classifier}
    best = [nbest.best for nbest in lists]
    outputs: list[tuple[str, list[str], float | None]] = [("1-best", best, 40.58)]
    for title, job, figures in [
        ("reranking", "rank", RERANKING),
        ("edits", "select-edits", SELECTION),
    ]:
        for k, published in figures.items():
            outputs.append((f"{title}, {k}-best", bench.run(job, parts, lists, k=k), published))
    fuller = {"edits": train_edit_classifier(folds, dev, jobs=jobs).classifier}
    outputs.append(
        ("edits, by trees of all our features", bench.run("select-edits", fuller, lists), None)
    )
    outputs.append(
        (
            "oracle of edits",
            bench.run("select-edits", None, zip(lists, gold, strict=True), gold=True),
            None,
        )
    )
    contest, rows = Contest(M2(), gold, best), []
    for name, texts, figure in outputs:
        score, by_sign = contest.run(texts, "sign")
        rows.append([name, score, figure, by_sign, contest.run(texts)[1]])
    note = "The sign test is the paper's. It passes far smaller gains than the paired bootstrap."
    headings = ["CoNLL-2014", "F0.5", "published", "p, sign", "p, bootstrap"]
    yield Result("hoang-6", "Reranking and edit selection", headings, rows, ours, PUBLISHED, [note])
