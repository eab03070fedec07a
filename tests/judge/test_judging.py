import json
from collections import Counter
from itertools import combinations

import numpy as np
import pytest
import trueskill
from scipy.stats import binomtest, pearsonr, spearmanr

from rerank import judge
from rerank.judge import JudgedSystems
from rerank.judge.correlation import correlate
from rerank.judge.rankings import Ranking
from rerank.judge.sampling import sampling_weight
from rerank.judge.standings import expected_wins
from rerank.judge.true_skill import matches
from rerank.metrics import M2
from rerank.text import AnnotatedSentence


def ranking(text, name="j", sentence=0):
    """From a form such as "ab=1 c=2", in which systems a and b gave one output."""
    pairs = (part.split("=") for part in text.split())
    return Ranking(name, sentence, tuple((tuple(systems), int(rank)) for systems, rank in pairs))


def record(*ranks, **more):
    listed = [{"systems": list(systems), "rank": rank} for systems, rank in ranks]
    return json.dumps({"judge": "j", "sentence": 0, "ranks": listed, **more}) + "\n"


def test_expected_wins_worked_on_paper():
    pairs = judge.count_pairs([ranking("ab=1 c=2"), ranking("a=1 b=2 c=2"), ranking("c=1 a=2")])
    assert (pairs.size, pairs.ties.sum()) == (7, 2)
    assert expected_wins(pairs) == pytest.approx([(1 + 2 / 3) / 2, 1 / 2, 1 / 6])


def test_clusters_part_only_systems_that_differ():
    rankings = [ranking("a=1 b=2 c=3"), ranking("a=1 c=2 b=3")] * 20
    found = judge.standings(judge.count_pairs(rankings), samples=200)
    assert [s[2:] for s in found] == [(1, 1, 1), (2, 3, 2), (2, 3, 2)]


def test_the_sign_test_is_scipys():
    pairs = judge.count_pairs([ranking("a=1 b=2")] * 14 + [ranking("b=1 a=2")] * 5)
    assert pairs.sign_test(0, 1) == pytest.approx(binomtest(5, 19).pvalue)


def test_kappa_worked_on_paper():
    verdicts = {"x": ["a=1 b=2", "a=1 b=2", "a=2 b=1", "a=1 b=1"]}
    verdicts["y"] = ["a=1 b=2", "a=2 b=1", "a=2 b=1", "a=1 b=1"]
    rankings = [ranking(t, name, n) for name, own in verdicts.items() for n, t in enumerate(own)]
    chance = (3 / 8) ** 2 * 2 + (2 / 8) ** 2
    assert judge.agreement_by_judges(rankings) == {
        ("x", "y"): (pytest.approx((0.75 - chance) / (1 - chance)), 4)
    }


def test_true_skill_is_the_packages_rating_of_each_match():
    pairs = judge.count_pairs([ranking("a=1 b=2 c=2"), ranking("b=1 a=2 c=3")] * 5)
    rules = trueskill.TrueSkill(0, 0.5, 0.25, 0, 0.25)
    ratings = [rules.create_rating()] * 3
    for tied, a, b in matches(pairs, np.random.default_rng(0)):
        ratings[a], ratings[b] = trueskill.rate_1vs1(ratings[a], ratings[b], tied, env=rules)
    found = judge.true_skill(pairs, np.random.default_rng(0))
    assert found == pytest.approx([rating.mu for rating in ratings], abs=1e-6)


@pytest.mark.parametrize("multiplicities", [[6, 3, 1, 1, 1, 1], [1] * 13, [12, 1], [2, 2, 1]])
def test_the_sampling_weight_by_brute_force(multiplicities):
    sums = [sum(c) for size in range(1, 6) for c in combinations(multiplicities, size)]
    covered = np.mean([total for total in sums if total >= 5])
    assert sampling_weight(multiplicities) == pytest.approx(20 / (covered * (covered - 1)))


def test_sampling_favours_diverse_outputs_and_leaves_out_unanimous_ones():
    rows = [
        dict(zip("abcdefgh", texts, strict=True)) for texts in ("xxxxxxxx", "xxxxxxxy", "stuvwxyz")
    ]
    items = judge.sample_items(rows, 2000)
    drawn = Counter(item.sentence for item in items)
    assert (drawn[0], drawn[1] / drawn[2]) == (0, pytest.approx(20 / (7.5 * 6.5), abs=0.05))
    assert {len(item.outputs) for item in items} == {2, 5}
    assert len({item.outputs[0] for item in items if item.sentence == 2}) == 8


def test_correlations_are_scipys():
    a, b = np.random.default_rng(0).integers(0, 5, (2, 12))
    assert correlate(a, b) == pytest.approx((spearmanr(a, b)[0], pearsonr(a, b)[0]))


def test_an_item_saved_twice_counts_once_as_last_saved(write):
    first, second = (record(("a", n), ("b", 2), page="p", item=0) for n in (3, 1))
    assert judge.read_rankings(write("1", first), write("2", second)) == [ranking("a=1 b=2")]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (record(("a", 1), ("a", 2)), "line 1: a system is ranked twice"),
        (record(("a", 1.5), ("b", 2)), "whole numbers"),
        (record(("a", 1)), "compare no two systems"),
        ('{"judge": "j"}\n', 'expected a "judge"'),
        ("<results></results>", "no <ranking-item>"),
        ("plain text\n", "expected judgments"),
    ],
)
def test_bad_judgments_are_refused(rerank, write, content, message):
    result = rerank("judge", "rank", write("judgments", content))
    assert (result.status, message in result.err) == (1, True)


def test_correlating_prints_each_beta_and_plots(rerank, write, tmp_path):
    gold = write("gold.tsv", "a b c d e\tA b C d E\n")
    texts = {"x": "A b C d E", "y": "A b C d e", "z": "A b c d e"}
    files = [write(f"{name}.txt", text + "\n") for name, text in texts.items()]
    judgments = write("j.jsonl", record(("x", 1), ("y", 2), ("z", 3)))
    options = ["--judgments", judgments, "--gold", gold, "--plot", tmp_path / "plot.svg"]
    result = rerank("judge", "correlate", *files, *options)
    expected = pearsonr([1, 0.5, 0], [1, 0.8, 0.5])[0]
    assert result.out.splitlines()[1].split() == [
        "M2",
        "F1",
        "1.000",
        f"{expected:.3f}",
        "1.000",
        "1.000",
    ]
    assert (tmp_path / "plot.svg").read_text().count("<polyline") == 2


@pytest.mark.parametrize("first", [0, 1])
def test_agreement_by_sentence_is_as_worked_by_hand(first):
    """M2 has x over y, x over z, and y level with z. In the second sentence y and z are one."""
    gold = [AnnotatedSentence.from_references("a b", ["A b"])] * 2
    outputs = {"x": ["A b", "A b"], "y": ["a b", "a c"], "z": ["a c", "a c"]}
    rankings = [
        Ranking("j", first, ((("x",), 1), (("y",), 2), (("z",), 3))),
        Ranking("j", first + 1, ((("y", "z"), 1), (("x",), 2))),
        Ranking("k", first, ((("x",), 1), (("y",), 1))),
    ]
    assert JudgedSystems(rankings, outputs, gold).by_sentence(M2()) == (2 / 4, 1 / 4, 4)


@pytest.mark.shared
def test_the_thesis_ranking(rerank, data):
    [path] = (data / "human-judgments").glob("*.xml*")
    found = json.loads(rerank("judge", "rank", path, "--json").out)
    counts = [found[name] for name in ("rankings", "expanded_pairs", "expanded_ties")]
    assert counts == [2319, 109_098, 59_117]
    assert [round(found[f"kappa_{kind}"], 2) for kind in ("between", "within")] == [0.29, 0.46]
    scores = {each["system"]: round(each["score"], 3) for each in found["systems"]}
    assert (scores["AMU"], scores["RAC"], scores["IPN"]) == (0.628, 0.566, 0.300)
    assert found["systems"][-1]["cluster"] == 4


def test_systems_that_no_judgments_link_cannot_be_ranked(rerank, write):
    judgments = record(("a", 1), ("b", 2)) + record(("c", 1), ("d", 2))
    result = rerank("judge", "rank", write("apart.jsonl", judgments))
    assert (result.status, "no judgments link a with c" in result.err) == (1, True)
    linked = write("linked.jsonl", judgments + record(("b", 1), ("c", 2)))
    assert rerank("judge", "rank", linked).status == 0
