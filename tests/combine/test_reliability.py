import json
import logging
import random
from itertools import count, islice

import numpy as np
import pytest
from choosing import vote
from made_up_systems import make_systems
from scipy.optimize import nnls

from rerank import Corrector, InputError, ModelError
from rerank.combine import Combination, Outputs, fit_combiner
from rerank.combine.weighing.estimate import _least_squares
from rerank.combine.weighing.overlaps import Overlaps, Votes
from rerank.combine.weighing.pool import estimate_reliability
from rerank.metrics import M2
from rerank.nbest.outputs import with_weights
from rerank.pipeline import build_pipeline
from rerank.system import Model, train_combiner
from rerank.text import read_m2, read_sentences, retokenize

UNEVEN = {"good": (0.9, 0.02), "fair": (0.75, 0.03), **{f"t{n}": (0.15, 0.01) for n in range(5)}}


@pytest.fixture(scope="module")
def pool():
    return make_systems(600, UNEVEN)


def texts(rows, model=None, **options):
    return [found.text for found in build_pipeline("combine", model, **options).run(rows)]


def score(rows, gold, model=None, **options):
    return M2().score(texts(rows, model, **options), gold)


def estimate(rows):
    return estimate_reliability(rows)


def with_system(rows, name, write):
    return [Outputs(row.source, row.outputs | {name: write(row)}) for row in rows]


def among(rows, *names):
    return [Outputs(row.source, {name: row.outputs[name] for name in names}) for row in rows]


def test_overlaps_worked_on_paper():
    rows = [
        Outputs("he go to scool", {"a": "he goes to school", "b": "he go to school", "c": "he"}),
        Outputs("a big dog", {"a": "a large dog", "b": "a big dog", "c": "a large dog"}),
    ]
    found = Overlaps(Votes.of(rows))
    assert (found.edits, found.shared) == (4, [[3, 1, 1], [1, 1, 0], [1, 0, 2]])
    assert found.reworded == pytest.approx([1 / 3, 0, 1 / 2])
    assert found.by_witnesses() == [[1, 2, 0], [0, 1, 0], [1, 1, 0]]


@pytest.mark.parametrize("seed", range(5))
def test_the_weights_are_those_of_scipys_non_negative_least_squares(pool, seed):
    found, chance = Overlaps(Votes.of(pool[0])), random.Random(seed)
    right = [chance.random() * made for made in found.edit_counts]
    matrix = found.shared + np.diag(0.25 * np.divide(found.edit_counts, found.independence))
    lower = np.linalg.cholesky(matrix)
    expected, _ = nnls(lower.T, np.linalg.solve(lower, right))
    assert _least_squares(found, right) == pytest.approx(expected, abs=1e-7)


def test_it_keeps_up_with_the_best_of_an_uneven_pool_where_the_vote_does_not(pool):
    rows, gold = pool
    best = M2().score([row.outputs["good"] for row in rows], gold).score
    assert score(rows, gold).score > best - 0.5 > score(rows, gold, min_votes=4).score + 20
    assert score(rows, gold, method="vote").score > best - 1


def test_copies_change_nothing_and_are_named(pool):
    copied = pool[0]
    for number in range(5):
        copied = with_system(copied, f"u{number}", lambda row: row.outputs["t0"])
    assert texts(copied) == texts(pool[0])
    assert estimate(copied).remark("u3") == "nearly a copy of t0"


def test_neither_the_order_nor_the_names_matter(pool):
    rows = [
        Outputs(row.source, {str(at): text for at, text in enumerate(row.columns.texts[::-1])})
        for row in pool[0]
    ]
    assert texts(rows) == texts(pool[0])


@pytest.mark.parametrize("spoil", [str.upper, lambda word: "", lambda word: "qqq"])
def test_a_system_that_adds_noise_does_no_harm(pool, spoil):
    rows, gold = pool
    chance = random.Random(0)

    def noisy(row):
        words = (spoil(w) if chance.random() < 0.3 else w for w in row.outputs["fair"].split())
        return " ".join(filter(None, words))

    assert score(with_system(rows, "noisy", noisy), gold).score > score(rows, gold).score - 3


def test_an_idle_system_vetoes_nothing(pool):
    rows = with_system(among(pool[0], "good"), "idle", lambda row: row.source)
    assert texts(rows) == texts(among(rows, "idle", "good")) == [r.outputs["good"] for r in rows]


def test_a_system_that_hardly_edits_changes_nothing(pool):
    rows = with_system(pool[0], "once", lambda row: row.source + " ." * (row is pool[0][0]))
    assert estimate(rows).weights == {**estimate(pool[0]).weights, "once": 0}
    assert texts(among(rows, "once", "good"))[1:] == [r.outputs["good"] for r in rows[1:]]


def test_three_systems_that_never_agree_change_nothing():
    row = Outputs("aa bb cc", {"x": "aas bb cc", "y": "aa bbs cc", "z": "aa bb ccs"})
    assert set(texts([row] * 200)) == {row.source}


def test_what_all_agree_on_is_made_however_noisy_they_are():
    rows, gold = make_systems(400, dict.fromkeys("abc", (0.95, 0)))

    def spoil(text, suffix):
        return " ".join(word + suffix * (at % 4 == 2) for at, word in enumerate(text.split()))

    rows = [row.replace(hypotheses=map(spoil, row.columns.texts, "jkq")) for row in rows]
    found = score(rows, gold)
    assert (found.precision, found.recall > 75) == (100, True)


def test_a_system_that_fails_on_a_sentence_has_no_say_there(pool):
    failed = Outputs("ax b", dict.fromkeys(UNEVEN, "a b") | {"good": ""})
    assert texts([*pool[0], failed])[-1] == "a b"


def test_it_votes_with_few_edits_with_no_source_or_with_weights(pool):
    rows = pool[0]
    assert texts(rows[:50]) == [vote(row.source, row.outputs).text for row in rows[:50]]
    sourceless = [Outputs(None, row.outputs) for row in rows]
    assert texts(sourceless) == [vote(None, row.outputs).text for row in rows]
    weighted = [with_weights(row, {"t0": 3}) for row in rows]
    assert texts(weighted) == [vote(r.source, r.outputs, weights={"t0": 3}).text for r in rows]
    assert texts(rows[:50], beta=0.5) == texts(rows[:50]) != texts(rows[:50], beta=2)
    assert Combination().method == "vote"
    assert [c.text for c in Combination(method="reliability").correct(rows)] == texts(rows)


def test_beta_trades_precision_for_recall():
    rows, gold = make_systems(500, dict.fromkeys("abcde", (0.6, 0.15)))
    few, usual, many = (score(rows, gold, beta=beta) for beta in (0.05, 0.5, 3))
    assert few.precision >= usual.precision > many.precision
    assert few.recall <= usual.recall < many.recall


def test_it_reads_only_a_sample_before_its_first_result(pool, monkeypatch):
    monkeypatch.setattr("rerank.nbest.sampling._FIRST_CHARACTERS", 500_000)
    numbers = count()
    endless = (pool[0][number % 600] for number in numbers)
    assert [c.text for c in islice(Corrector().combine_many(endless), 50)] == texts(pool[0])[:50]
    assert next(numbers) < 1000


def test_a_system_that_comes_after_the_sample_is_an_error(pool, monkeypatch):
    monkeypatch.setattr("rerank.nbest.sampling._FIRST_CHARACTERS", 500_000)
    with pytest.raises(InputError, match="the system late is not among"):
        texts([*pool[0], Outputs("a", {"late": "b"})])


def test_the_command_prints_its_conclusions_and_writes_chances(pool, rerank, write):
    rows = pool[0]
    files = [f"{n}={write(n, ''.join(row.outputs[n] + chr(10) for row in rows))}" for n in UNEVEN]
    sources = "".join(f"{row.source}\n" for row in rows)
    done = rerank("combine", *files, "--source", "-", "--to", "jsonl", stdin=sources)
    weights = {line.split()[0]: float(line.split()[1]) for line in done.err.splitlines()[1:]}
    assert sorted(weights, key=weights.get)[-2:] == ["fair", "good"]
    edits = [edit for line in done.out.splitlines() for edit in json.loads(line)["edits"]]
    chances = {tuple(edit["origin"]): edit["confidence"] for edit in edits}
    assert 0 < chances["good",] < chances["good", "fair"] < 1
    assert rerank("-q", "combine", *files, "--source", "-", stdin=sources).err == ""


def test_a_model_of_few_labels_estimates_again_from_a_larger_input(pool, tmp_path, caplog):
    rows, gold = pool
    found = train_combiner(rows[:15], gold[:15], tmp_path / "model")
    assert (found.combiner.method, found.combiner.estimate.edits) == ("classifier", 0)
    with caplog.at_level(logging.INFO, "rerank"):
        assert score(rows, gold, tmp_path / "model").score > score(rows, gold).score - 0.5
    assert caplog.text.count("these are the weights") == 2
    sure, bold = (score(rows, gold, tmp_path / "model", beta=beta) for beta in (0.5, 3))
    assert sure.recall < bold.recall


def test_labels_overrule_a_wrong_estimate(monkeypatch):
    """Two systems make the same mistakes, which only a witness can tell from corrections."""
    monkeypatch.setattr("rerank.combine.weighing.pool.judge_by_rules", lambda lists: None)
    qualities = {"wild": (0.6, 0.6), "wilder": (0.6, 0.7), "good": (0.9, 0.02)}
    combiner = fit_combiner(*make_systems(300, qualities)).combiner
    rows, gold = make_systems(600, qualities, seed=1)
    assert combiner.trust > 0.9
    assert score(rows, gold, {"combiner": combiner}).score > score(rows, gold).score + 15


def test_the_estimate_is_stored_whole_and_checked(pool, tmp_path):
    trained = train_combiner(*pool, tmp_path / "model").combiner
    loaded = Model(tmp_path / "model").combiner
    assert (loaded.estimate, loaded.trust) == (trained.estimate, trained.trust)
    manifest = tmp_path / "model/manifest.json"
    manifest.write_text(manifest.read_text().replace('"needed"', '"other"'))
    with pytest.raises(ModelError, match="damaged"):
        Model(tmp_path / "model").part("combiner")


@pytest.mark.shared
@pytest.mark.parametrize(
    ("systems", "m2", "least"),
    [
        ("czech/nine/systems", "czech/nine/gold.m2", 74.3 + 0.5),
        ("arabic/four", "arabic/gold.m2", 84.5 + 1.5),
        ("arabic/llm", "arabic/gold.m2", 84.3),
        ("systems/esc/bea-dev", "wi+locness/m2/ABCN.dev.gold.bea19.m2", 63.2 + 1.5),
    ],
)
def test_it_beats_the_best_system_of_real_dev_pools(data, systems, m2, least):
    gold, files = list(read_m2(data / m2)), sorted((data / systems).iterdir())
    rows = [
        Outputs(s.source, dict(zip(map(str, files), retokenize(s.source, found), strict=True)))
        for s, *found in zip(gold, *map(read_sentences, files), strict=True)
    ]
    assert score(rows, gold).score >= least
