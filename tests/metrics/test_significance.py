import numpy as np
import pytest
from scipy import stats

from rerank.metrics import M2, significance


def rows(correct):
    """With one proposed and one gold edit a sentence, the F-score is the share that are correct."""
    return np.c_[correct, np.ones((len(correct), 2))]


def test_the_interval_is_the_binomial_one():
    scores = significance.bootstrap(M2(), rows(np.arange(400) < 120), samples=4000)
    expected = np.array(stats.binom.interval(0.95, 400, 0.3)) / 4
    assert significance.confidence_interval(scores) == pytest.approx(expected, abs=0.5)


def test_the_paired_bootstrap_is_the_chance_of_missing_the_sentences_that_differ():
    baseline = np.arange(500) < 200
    better = np.arange(500) < 202
    old, new = (significance.bootstrap(M2(), rows(c), samples=5000) for c in (baseline, better))
    assert significance.paired_bootstrap(new, old) == pytest.approx((498 / 500) ** 500, abs=0.015)
    assert significance.paired_bootstrap(old, new) == significance.paired_bootstrap(old, old) == 1


def test_the_sign_test_counts_wins_in_a_hundred_samples():
    gains = np.array([1] * 55 + [-1] * 35 + [0] * 10 + [1] * 900, float)
    expected = stats.binomtest(55, 90, alternative="greater").pvalue
    assert significance.sign_test(gains, np.zeros(1000)) == pytest.approx(expected)
    assert significance.sign_test(gains, gains) == 1


def test_the_t_test_is_scipys():
    new, old = np.random.default_rng(0).normal([[0.3], [0]], size=(2, 50))
    assert significance.paired_t_test(new, old) == pytest.approx(stats.ttest_rel(new, old).pvalue)
    assert significance.paired_t_test(old, old) == 1
