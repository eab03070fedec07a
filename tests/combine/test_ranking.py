from collections import Counter
from dataclasses import replace
from random import Random

import numpy as np
import pytest
from choosing import choose, rank
from made_up_lists import made_up_lists, nbest
from random_text import sentence

from rerank import InputError
from rerank.combine import Comparison, GoldLists, RankingData
from rerank.features import Resources
from rerank.learners.ranking_svm import preference_pairs, train_ranking_svms
from rerank.metrics import M2, Gleu, IMeasure
from rerank.nbest import Hypothesis, NBest
from rerank.text import AnnotatedSentence, apply_edits, extract_edits


def hinted(seed):
    """The feature "hint" is highest for the right hypothesis; if all are negative, none is."""
    random, lists, gold = Random(seed), [], []
    for _ in range(80):
        texts = random.sample([f"a b {word} d e" for word in "vwxyz"], 3)
        hints = [random.uniform(-2, 1) for _ in texts]
        hints = [hint + np.sign(hint) for hint in hints]
        lists.append(
            NBest(
                "a b c d e",
                tuple(Hypothesis(t, None, {"hint": h}) for t, h in zip(texts, hints, strict=True)),
            )
        )
        gold.append(
            AnnotatedSentence.from_references(
                "a b c d e", [texts[np.argmax(hints)] if max(hints) > 0 else "a b c d e"]
            )
        )
    functions = {"hint": lambda listed: [h.features.get("hint", 0) for h in listed.hypotheses]}
    return GoldLists(lists, gold, Resources(functions=functions))


@pytest.mark.parametrize("metric", [M2(), IMeasure(), Gleu()], ids=lambda metric: metric.name)
@pytest.mark.parametrize("learner", ["svm", "lightgbm"])
def test_a_ranker_finds_the_right_hypothesis_or_the_absent_source(learner, metric):
    dev, test = hinted(3), hinted(4)
    ranker, outputs = RankingData([hinted(seed) for seed in range(3)], dev, metric=metric).train(
        learner
    )
    chosen = [correction.text for correction in rank(ranker, test.lists)]
    assert outputs == [correction.text for correction in rank(ranker, dev.lists)]
    assert (
        np.mean([text == s.reference(0) for text, s in zip(chosen, test.gold, strict=True)]) > 0.8
    )
    assert "a b c d e" in chosen
    loser = replace(ranker, beats_best=False)
    assert [c.text for c in rank(loser, test.lists)] == [listed.best for listed in test.lists]


def test_a_family_can_be_ablated():
    folds = [hinted(seed) for seed in range(3)]
    data, gold = RankingData(folds), [s for fold in folds for s in fold.gold]
    full, ablated = data.train(), data.train(without=["own"])
    assert "own:hint" in set(full.ranker.columns) - set(ablated.ranker.columns)
    assert M2().score(full.outputs, gold).score > M2().score(ablated.outputs, gold).score + 30


def test_preference_pairs_are_all_those_within_a_list():
    labels, offsets = np.array([1, 0, 1, 0.5, 0.2, 0.9, 0.1]), np.array([0, 3, 4, 7])
    assert sorted(zip(*preference_pairs(labels, offsets), strict=True)) == [
        (0, 1),
        (2, 1),
        (4, 6),
        (5, 4),
        (5, 6),
    ]


def test_the_svm_matches_the_closed_form_for_one_difference():
    # 100 pairs that each differ by 2 are scaled to 1, so w^2 / 2 + 3 (1 - w)^2 is least at 6 / 7.
    features = np.tile(np.array([[5, 1], [3, 1]], np.float32), (100, 1))
    pairs = preference_pairs(np.tile([1.0, 0], 100), np.arange(101) * 2)
    [weights] = train_ranking_svms(features, *pairs, [3])
    assert weights == pytest.approx([6 / 7 / 2, 0], abs=1e-3)


@pytest.mark.parametrize(("cost", "noise"), [(0.03, 1), (1, 0.3), (1000, 0)])
def test_the_svm_agrees_with_liblinear(cost, noise):
    from sklearn.svm import LinearSVC

    random = np.random.default_rng(0)
    features = (random.normal(size=(600, 8)) @ random.normal(size=(8, 8))).astype(np.float32)
    labels = features @ random.normal(size=8) + noise * random.normal(size=600)
    differences, signs = features[::2] - features[1::2], np.sign(labels[::2] - labels[1::2])
    scales = np.sqrt((differences**2).mean(axis=0))
    peer = LinearSVC(C=cost / 100, dual=False, fit_intercept=False, tol=1e-9)
    expected = peer.fit(differences / scales, signs).coef_[0] / scales
    [weights] = train_ranking_svms(features, *preference_pairs(labels, np.arange(301) * 2), [cost])
    assert weights == pytest.approx(expected, abs=1e-3 * np.abs(expected).max())


@pytest.mark.parametrize("seed", range(20))
def test_mbr_against_brute_force(seed):
    random = Random(seed)
    source, *texts = (sentence(random, list("ab"), 4, 2) for _ in range(7))
    scores = sorted((random.random() for _ in texts), reverse=True)
    # Edits with one effect are one.
    edits = [
        Counter(apply_edits(source, [edit]) for edit in extract_edits(source, text))
        for text in texts
    ]

    def f_score(made, gold):
        return (
            1.25 * (made & gold).total() / (made.total() + 0.25 * gold.total())
            if made or gold
            else 1
        )

    expected = [
        sum(np.exp(2 * s) * f_score(own, e) for s, e in zip(scores, edits, strict=True))
        for own in edits
    ]
    chosen = choose("rank", NBest(source, tuple(map(Hypothesis, texts, scores))), scale=2).text
    assert expected[texts.index(chosen)] == pytest.approx(max(expected))


def test_mbr_lets_samples_agree_and_needs_scores_for_a_scale():
    listed = nbest("a b c", "a b z", "x b c", "x y c", "x b c")
    assert choose("rank", listed).text == "a b z"
    assert choose("rank", listed.replace(sampled=True)).text == "x b c"
    with pytest.raises(InputError, match="score"):
        choose("rank", listed, scale=1)


def test_the_lists_best_wins_unless_it_is_beaten():
    dev = made_up_lists(0)
    comparison = Comparison(dev, M2())
    comparison.add("same", (listed.best for listed in dev.lists))
    assert (comparison.winner, comparison.results["same"].p_value) == ("1-best", 1)
    assert comparison.add("right", (s.reference(0) for s in dev.gold)).score == 100
    assert (comparison.winner, comparison.results["right"].p_value < 0.01) == ("right", True)


def test_a_gain_that_could_be_chance_is_doubted():
    sources = [f"w{number}" for number in range(41)]
    gold = [AnnotatedSentence.from_references(source, [source + "s"]) for source in sources]
    outputs = [
        [s + "s" if at % 2 == turn else s for at, s in enumerate(sources)] for turn in (0, 1)
    ]
    comparison = Comparison(
        GoldLists(list(map(nbest, sources, outputs[1])), gold), M2(), cautious=True
    )
    assert comparison.add("lucky", outputs[0]).score > comparison.results["1-best"].score.score
    assert (comparison.winner, "chance" in comparison.doubts["lucky"]) == ("1-best", True)
